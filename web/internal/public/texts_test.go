package public

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func TestAnOperatorsPageReadsAlikeHoweverItWasSaved(t *testing.T) {
	read := func(name, content string) (Texts, error) {
		folder := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
		return ReadTexts(folder)
	}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("Café\r\n\r\nOpen")
	require.NoError(t, err)
	for name, content := range map[string]string{"about.md": "\ufeffCafé\n\nOpen", "About.md": "Café\r\rOpen", "ABOUT.MD": wide} {
		texts, err := read(name, content)
		require.NoError(t, err)
		require.EqualValues(t, "<p>Café</p>\n<p>Open</p>\n", texts["about"], name)
	}
	_, err = read("tos.md", "Terms\nCaf\xe9")
	require.ErrorContains(t, err, "/tos: line 2")
}

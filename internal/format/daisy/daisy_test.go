package daisy

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryEncodingReadsAlike(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{
		"utf-8": unicode.UTF8BOM, "utf-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "windows-1251": charmap.Windows1251,
	} {
		data, err := e.NewEncoder().String(`<?xml version="1.0" encoding="` + name + `"?><html><head><title/><META NAME="DC:Title" content="Мир &amp; труд">
			<style>p {}</style></head><body><h1><a href="a.smil#x">Раз</a></h1><p>Д<b>ва</b>
			три</p></body></html>`)
		require.NoError(t, err)
		d, err := Read([]byte(data))
		require.NoError(t, err)
		require.Equal(t, "Мир & труд", d.Value("dc:title"), name)
		require.Equal(t, "Раз\nДва три", d.Text, name)
		require.Equal(t, []string{"a.smil"}, d.Links, name)
	}
}

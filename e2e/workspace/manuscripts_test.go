package workspace_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestADroppedFolderBecomesABook(t *testing.T) {
	servertest.Program(t, "pandoc")
	s := start(t)
	s.Vetted("ada")
	folder := filepath.Join(t.TempDir(), "tides")
	for name, content := range map[string]string{
		"text/1.md": "# Moon\n\n![Full](../figures/moon.png)", "text/2.md": "# Sun", "figures/moon.png": epubtest.PNG(1), ".git/notes.md": "# Hidden",
	} {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	b := visit(browsertest.Open(t, s.URL), "ada", "/workspace").Until(`document.querySelector("[name=as]").checked`)
	b.Drop(folder).Shows("Ready: tides (3 files)").Leave(kb.Enter).Shows("Published", "2 new pages")
	require.Equal(t, "Tides", b.Text("h1"))
	require.NotContains(t, b.Text("main"), "warning")
}

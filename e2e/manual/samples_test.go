package manual_test

import (
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
)

// samples make the files that the manual's commands take for the reader's own.
var samples = map[string]func() ([]byte, error){
	"book.epub": fixed(epubtest.Ordinary{Title: "Tides", Spine: []epubtest.Item{{Title: "Ebb", Body: "<h1>Ebb</h1><p>The tide turns.</p>"}}}.Bytes()),
	"cnx/tides.epub": fixed(epubtest.CNX{
		Publisher: "ann", Metadata: epubtest.Metadata{Title: "Tides"}, Contents: []epubtest.Node{epubtest.Page("", "Ebb", "<p>The tide turns.</p>")},
	}.Bytes()),
	"recipe.css":          fixed("h1 { class: title }"),
	"records/P1583.ttl":   fixed(person("P1583", "")),
	"issue.zip":           sample.Magazine,
	"magazines/stick.zip": sample.Magazine,
	"0004.jpg": func() ([]byte, error) {
		pages, err := sample.VolumePages()
		if err != nil {
			return nil, err
		}
		return pages[0], nil
	},
	"scans/1.png": fixed(epubtest.PNG(2)),
	"scans.zip":   fixed(epubtest.Files{"1.png": epubtest.PNG(2)}.Zip()),
	"batch.zip": fixed(epubtest.Files{
		"mets.xml": epubtest.METS{Type: "issue", MODS: epubtest.Newspaper("1900-06-03"), Pages: [][]string{{"1.xml"}}}.String(), "1.xml": epubtest.ALTO("Flood"),
	}.Zip()),
	"mw.txt":    fixed("<L>1<pc>1-1<k1>aMSa<k2>aMSa\n{#aMSa#}¦ a share\n<LEND>\n"),
	"cpd.csv":   fixed("id,headword,homonym,article\n1,ahiṁsā,,harmlessness\n"),
	"title.pdf": fixed("%PDF-1.4\n%%EOF\n"),
	"title.brf": fixed(",TIDES\r\n"),
}

func fixed[T string | []byte](content T) func() ([]byte, error) {
	return func() ([]byte, error) { return []byte(content), nil }
}

// writeSamples makes those files that a script names, or whose folder it names.
func writeSamples(t *testing.T, dir, script string) {
	for name, build := range samples {
		if folder, _ := path.Split(name); !strings.Contains(script, name) && (folder == "" || !strings.Contains(script, " "+folder)) {
			continue
		}
		content, err := build()
		require.NoError(t, err)
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
}

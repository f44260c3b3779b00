package intake_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/xmltest"
)

// statistics.epub was made from the same modules by CNX's stylesheet.
func TestATextbookInCNXMLHasThePagesThatCNXMadeOfIt(t *testing.T) {
	source, err := os.ReadFile(corpus.Path(t, "manuscripts", "statistics-cnxml.tar.gz"))
	require.NoError(t, err)
	epub, err := os.ReadFile(corpus.Path(t, "baking", "books", "statistics.epub"))
	require.NoError(t, err)
	archive := intaketest.New()
	want, err := archive.Read(t.Context(), epub, intake.Options{})
	require.NoError(t, err)
	got, err := archive.ReadFiles(t.Context(), map[string]string{"statistics.tar.gz": string(source)}, intake.Options{}, intake.CNXML{})
	require.NoError(t, err)

	require.Equal(t, want.UUIDs(), got.UUIDs())
	assert.Equal(t, intaketest.Book(want).Contents, intaketest.Book(got).Contents)
	for i, page := range got.Works[:len(got.Works)-1] {
		wanted, made := bodyOf(t, archive, want.Works[i]), bodyOf(t, archive, page)
		assert.Equal(t, markup.TextOf(wanted), markup.TextOf(made), page.Source)
		assert.Empty(t, xmltest.Diff(withoutSpace(wanted), withoutSpace(made)), page.Source)
	}
	require.Len(t, got.Warnings, 3)
	assert.Contains(t, got.Warnings[0], "names no author")
	assert.Contains(t, got.Warnings[1], `modules/m46909/index.cnxml, line 31: "m16020_DotPlot_description.html" leads to nothing`)
	assert.Contains(t, got.Warnings[2], "modules/m47891/index.cnxml, line 850: an emphasis has an effect that CNXML does not know")
}

func bodyOf(t *testing.T, archive *intaketest.Archive, page content.Work) *xmltree.Node {
	root, err := xmltree.ParseStored([]byte(archive.Text(t, page.Body)))
	require.NoError(t, err)
	for n := range root.Descendants() {
		if strings.HasPrefix(n.Attr("src"), "/resources/") { // the two books' pictures were reduced separately
			n.SetAttr("src", "picture")
		}
	}
	return root.Child(xmltree.Named("body"))
}

// withoutSpace trims each run of text, except where white space is kept as it is.
func withoutSpace(root *xmltree.Node) *xmltree.Node {
	for _, n := range root.All() {
		if !slices.Contains([]string{"pre", "code"}, n.Local) {
			n.Head = markup.Collapse(n.Head)
		}
		n.Tail = markup.Collapse(n.Tail)
	}
	return root
}

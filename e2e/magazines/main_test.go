// Package magazines_test drives the built binary through magazines, Springs and IIIF.
package magazines_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"image"
	"image/png"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/tei"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
	files  = map[string]string
)

const (
	done   = "Done/Success"
	asTEI  = "application/tei+xml"
	asText = "text/plain"
	asCSV  = "text/csv"
	asRDF  = "application/rdf+xml"
)

func send(c client, upload files, fields ...string) reply {
	var parts []servertest.File
	for _, name := range slices.Sorted(maps.Keys(upload)) {
		parts = append(parts, servertest.File{Field: "file", Name: name, Content: []byte(upload[name])})
	}
	return c.Upload(parts, fields...)
}

func publish(c client, upload files) reply {
	return send(c, upload).Is(200).Field("state", done)
}

func zipped(t *testing.T, upload files) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range upload {
		w, err := archive.Create(name)
		require.NoError(t, err)
		_, _ = w.Write([]byte(content))
	}
	require.NoError(t, archive.Close())
	return out.String()
}

// scan is told from the others by its size.
func scan(width, height int) string {
	var out strings.Builder
	_ = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, image.NewGray(image.Rect(0, 0, width, height)))
	return out.String()
}

// file is a TEI file. Its parts are markup.
type file struct {
	id, title, imprint, records, body string
	graphics                          []string
}

func (f file) String() string {
	surfaces := ""
	for _, name := range f.graphics {
		surfaces += `<surface><graphic url="file:///scans/` + name + `.jp2"/></surface>`
	}
	return fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><publicationStmt><idno type="bmtnid">%s</idno></publicationStmt>
<sourceDesc><biblStruct><monogr><title level="j"><seg type="main">%s</seg></title><imprint>%s</imprint></monogr>%s</biblStruct></sourceDesc>
</fileDesc></teiHeader><facsimile>%s</facsimile><text><body>%s</body></text></TEI>`, f.id, f.title, f.imprint, f.records, surfaces, f.body)
}

func record(id, class, title, byline string) string {
	return fmt.Sprintf(`<relatedItem type="constituent" xml:id="%s"><biblStruct><analytic><title level="a"><seg type="main">%s</seg></title>
<respStmt><persName>%s</persName><resp>cre</resp></respStmt></analytic>
<monogr><imprint><classCode scheme="CCS">%s</classCode><biblScope unit="page">1</biblScope></imprint></monogr></biblStruct></relatedItem>`, id, title, byline, class)
}

// issue has one signed text on its first page.
func issue(id, byline, text string, graphics ...string) string {
	return file{
		id: id, title: "Quarto", graphics: graphics, records: record("c1", "TextContent", "Leader", byline),
		body: `<div corresp="c1"><ab facs="P1_TB1"><lb facs="P1_TL1"/>` + text + `</ab></div>`,
	}.String()
}

func magazine(id string) string { return file{id: id, title: "Quarto"}.String() }

func as(c client, mediaType, path string) reply { return c.With("Accept", mediaType).Get(path) }

func widths(c client, id string) (all []int) {
	for _, width := range c.Get("/iiif/3/manifest/" + id).Is(200).At("items.#.items.0.items.0.body.width").Array() {
		all = append(all, int(width.Int()))
	}
	return all
}

// count is the length of a list of Springs, which may be a bare item or missing.
func count(r reply, path string) int { return len(r.At(path).Array()) }

func rows(t *testing.T, r reply) [][]string {
	all, err := csv.NewReader(strings.NewReader(r.Is(200).Body)).ReadAll()
	require.NoError(t, err)
	require.Equal(t, "bmtnid,label,issueDate,magazine,contributorid,byline,constituentid,title", strings.Join(all[0], ","))
	return all[1:]
}

func parse(t *testing.T, r reply) *xmltree.Node {
	root, err := xmltree.Parse([]byte(r.Is(200).Body), xmltree.Limits{})
	require.NoError(t, err)
	return root
}

func elements(root *xmltree.Node, local string) []*xmltree.Node {
	return slices.DeleteFunc(slices.Collect(root.Descendants()), func(n *xmltree.Node) bool { return n.Local != local })
}

// idsOf requires a teiCorpus in which no xml:id comes twice.
func idsOf(t *testing.T, corpus *xmltree.Node) map[string]bool {
	require.True(t, corpus.Is(tei.Namespace, "teiCorpus"))
	ids := map[string]bool{}
	for n := range corpus.Descendants() {
		if id, has := n.LookupAttr(xmltree.XML, "id"); has {
			require.False(t, ids[id], "%s comes twice", id)
			ids[id] = true
		}
	}
	return ids
}

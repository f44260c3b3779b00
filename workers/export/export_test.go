package export_test

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/export"
)

func publish(t *testing.T, file []byte) (*intaketest.Archive, export.Source) {
	t.Helper()
	archive := intaketest.New()
	return archive, publishIn(t, archive, file)
}

func publishIn(t *testing.T, archive *intaketest.Archive, file []byte) export.Source {
	t.Helper()
	s := archive.Publish(t, file, intake.Options{})
	book := archive.Head(intaketest.Book(s).UUID)
	source := export.Source{
		Work: book, Contents: book.Contents, Bodies: map[uuid.UUID]blob.Hash{}, Resources: archive.Files, PublicURL: "https://example.org/",
	}
	source.Pages = map[uuid.UUID]content.Published{}
	for leaf := range content.Leaves(book.Contents) {
		page := archive.Head(leaf.UUID)
		source.Pages[page.UUID], source.Bodies[page.UUID] = page, page.Body
	}
	return source
}

type format func(context.Context, io.Writer, blob.Store, export.Source) error

func written(t *testing.T, write format, blobs blob.Store, s export.Source) []byte {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, write(t.Context(), &out, blobs, s))
	return out.Bytes()
}

func unzipped(t *testing.T, file []byte) epubtest.Files {
	t.Helper()
	r, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	require.NoError(t, err)
	files := epubtest.Files{}
	for _, f := range r.File {
		entry, err := f.Open()
		require.NoError(t, err)
		data, err := io.ReadAll(entry)
		require.NoError(t, err)
		files[f.Name] = string(data)
	}
	return files
}

func saved(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// untidy has much that EPUB 2 allowed, or that browsers forgive.
func untidy() []byte {
	return epubtest.Ordinary{
		EPUB2: true, Title: "Smør & <tides>", Creators: []string{"Ada King"}, Rights: "CC BY-SA 4.0",
		Metadata: `<meta name="cover" content="file3"/><dc:subject>Sea</dc:subject><dc:description>Ebb &amp; flow</dc:description>`,
		Contents: []epubtest.Entry{{Title: "Opening", Href: "text/1.xhtml", Children: []epubtest.Entry{
			{Title: "Inside", Href: "text/1.xhtml#old"}, {Title: "Sums", Href: "text/2.xhtml"},
		}}, {Title: "Closing", Href: "text/3.xhtml"}},
		Spine: []epubtest.Item{
			{Head: `<link rel="stylesheet" href="../a.css"/>`, Body: `<center><font color="red" size="2">Old</font> <tt>type</tt></center>
				<p align="right" id="x" xml:lang="en_GB" data-Upper="1" role="bogus">A <ul>loose<li>list</li><ul><li>in it</li></ul></ul></p>
				<a name="old" id="x y"/><p id="x" epub:type="z:unknown footnote"><a href="2.xhtml#sum">sum</a> <a href="3.xhtml#none">dead</a>
				<a href="https://example.org/a b|c%">far</a> <a href="../a.pdf">file</a> <a href="http://">empty</a></p>
				<h2><div>Block</div></h2><li>stray</li><dl><dd>lone</dd></dl><hgroup><h1>A</h1><p>b</p></hgroup><style>p{direction:ltr}</style>
				<table width="50%" border="2" cellpadding="1"><col/><tfoot><tr><td>f</td></tr></tfoot><tr valign="top"><td colspan="0">c</td></tr></table>
				<table style="break-before:page">text<td>cell</td></table><figure><p>a</p><figcaption>c</figcaption><p>b</p></figure><ruby>no reading</ruby>
				<img src="../a.png" width="50%" usemap="#m"/><map name="m"><area href="2.xhtml" shape="RECT" coords="0,0,1,1"/><area alt="x"/></map>
				<img src="gone.png" alt="Lost"/><img src="https://example.org/a.png"/><img src="../b.svg"/><img src="../c.bmp"/>
				<video><source src="gone.mp4"/>No film</video><blockquote cite="gone">q</blockquote><time>soon</time>`},
			{Body: `<p id="sum"><math display="x"><apply><times/><cn>2</cn><apply><plus/><ci>x</ci><pi/></apply></apply>
				<mfenced><mi mathvariant="double-struck">R</mi><msub><mi>y</mi></msub></mfenced>text<mspace width="wide"/></math></p>
				<svg viewBox="0 0 9 9"><linearGradient id="x"/><rect width="9" height="9" fill="url(#x)"/><image xlink:href="../a.png" width="1" height="1"/></svg>`},
			{Body: `<p>The end. <a href="1.xhtml#old">Back</a></p>`},
		},
		Files: epubtest.Files{
			"a.css": `@import "b.css"; body{direction:rtl;color:green}`, "b.css": `p{background:url(a.png)}`,
			"a.png": epubtest.PNG(1), "a.pdf": "%PDF", "c.bmp": "BM....",
			"b.svg": `<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>`,
		},
	}.Bytes()
}

func TestTheSameSourceGivesTheSameBytes(t *testing.T) {
	archive, source := publish(t, untidy())
	for _, write := range []format{export.EPUB, export.Zip} {
		assert.Equal(t, written(t, write, archive, source), written(t, write, archive, source))
	}
}

func TestEveryAddressInAZipLeadsSomewhere(t *testing.T) {
	archive, source := publish(t, untidy())
	files := unzipped(t, written(t, export.Zip, archive, source))
	next := map[string]string{}
	for name, text := range files {
		assert.NotContains(t, text, "<script", name)
		document, err := html.Parse(strings.NewReader(text))
		require.NoError(t, err)
		for n := range document.Descendants() {
			for _, a := range n.Attr {
				if a.Key != "href" && a.Key != "src" || strings.Contains(a.Val, "://") {
					continue
				}
				target, err := (&url.URL{Path: "/" + name}).Parse(a.Val)
				require.NoError(t, err)
				require.Contains(t, files, target.Path[1:], name)
				if target.Fragment != "" {
					assert.Contains(t, files[target.Path[1:]], `id="`+target.Fragment+`"`)
				}
				if slices.Contains(n.Attr, html.Attribute{Key: "rel", Val: "next"}) {
					next[name] = target.Path[1:]
				}
			}
		}
	}
	assert.Equal(t, map[string]string{"pages/0001.html": "pages/0002.html", "pages/0002.html": "pages/0003.html"}, next)
	assert.Contains(t, files["index.html"], `<a href="pages/0001.html#old">Inside</a>`)
	assert.Contains(t, files["index.html"], "Smør &amp; &lt;tides>")
	assert.Contains(t, files["pages/0002.html"], "ℝ")
}

func TestWhatWasWithdrawnOrPurgedIsLeftOut(t *testing.T) {
	archive, source := publish(t, untidy())
	delete(source.Bodies, source.Contents[1].UUID)
	require.NoError(t, archive.Purge(t.Context(), archive.Files[source.Work.Cover].Blob))
	for _, write := range []format{export.EPUB, export.Zip} {
		for name, text := range unzipped(t, written(t, write, archive, source)) {
			assert.NotContains(t, name+text, "Closing")
			assert.NotContains(t, name+text, source.Work.Cover)
		}
	}
	clear(source.Bodies)
	assert.Equal(t, fault.Gone, fault.KindOf(export.Zip(t.Context(), io.Discard, archive, source)))
}

func TestAPageThatRaisedLimitsLetInIsExported(t *testing.T) {
	archive, source := publish(t, untidy())
	page := "<html><body>" + strings.Repeat("<div>", 600) + "deep" + strings.Repeat("</div>", 600) + "</body></html>"
	body, err := blob.PutBytes(t.Context(), archive, []byte(page))
	require.NoError(t, err)
	source.Bodies[source.Contents[1].UUID] = body
	assert.Contains(t, unzipped(t, written(t, export.Zip, archive, source))["pages/0003.html"], "deep")
}

func TestALostFileFailsTheExport(t *testing.T) {
	archive, source := publish(t, untidy())
	source.Resources[source.Work.Cover] = content.Resource{SHA1: source.Work.Cover, Blob: blob.Sum(nil)}
	assert.ErrorIs(t, export.EPUB(t.Context(), io.Discard, archive, source), blob.ErrNotFound)
}

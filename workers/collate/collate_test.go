package collate_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/bake"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/collate"
)

// fixture is a book as the archive would hold it.
type fixture struct {
	t      testing.TB
	blobs  blob.Store
	book   content.Published
	pages  map[uuid.UUID]content.Published
	limits collate.Limits
}

func publish(t testing.TB, epub []byte) *fixture {
	t.Helper()
	f := &fixture{t: t, blobs: &blob.Memory{}, pages: map[uuid.UUID]content.Published{}, limits: collate.DefaultLimits()}
	submission, err := intake.Local(t.Context(), bytes.NewReader(epub), int64(len(epub)), "book.epub", f.blobs)
	require.NoError(t, err)
	require.Empty(t, submission.Problems)
	for _, work := range archive.Preview(submission.Works) {
		if work.Kind == content.Book {
			f.book = work
		} else {
			f.pages[work.UUID] = work
		}
	}
	return f
}

func (f *fixture) try(source string) (content.Bake, []string, error) {
	r, err := bake.Compile("r.css", []byte(source))
	require.NoError(f.t, err)
	return collate.Bake(f.t.Context(), f.blobs, f.book, f.pages, r, f.limits)
}

// bake requires a bake with no warnings.
func (f *fixture) bake(source string) content.Bake {
	f.t.Helper()
	baked, warnings, err := f.try(source)
	require.NoError(f.t, err)
	require.Empty(f.t, warnings)
	return baked
}

func (f *fixture) document(page content.BakedPage) *xmltree.Node {
	data, err := blob.Bytes(f.t.Context(), f.blobs, page.Body)
	require.NoError(f.t, err)
	root, err := xmltree.Parse(data, xmltree.Limits{})
	require.NoError(f.t, err)
	return root
}

// markupOf is the content of a baked page's own div.
func (f *fixture) markupOf(page content.BakedPage) string {
	return xmltree.Inner(f.document(page).Find(func(n *xmltree.Node) bool { return n.Local == "div" }))
}

// outline lists the plain titles of a tree in reading order.
func outline(nodes []content.Node) (titles []string) {
	for node := range content.Walk(nodes) {
		titles = append(titles, markup.Text(node.Title))
	}
	return titles
}

const (
	bookID   = "b00c0000-0000-4000-8000-000000000000"
	firstID  = "11111111-1111-4111-8111-111111111111"
	secondID = "22222222-2222-4222-8222-222222222222"
)

func cnx(contents ...epubtest.Node) []byte {
	return epubtest.CNX{Metadata: epubtest.Metadata{ID: bookID, Title: "Book"}, Publisher: "ada", Contents: contents}.Bytes()
}

func twoPages(t *testing.T) *fixture {
	return publish(t, cnx(epubtest.Chapter("Tides",
		epubtest.Page(firstID, "One", `<p id="x" class="tip">a<a href="#y">b</a></p><b id="y"></b>`+
			`<a href="/contents/`+secondID+`#x">c</a><a href="/contents/`+secondID+`">d</a>`),
		epubtest.Page(secondID, "Two", `<p id="x" class="tip">e</p><p id="0">f</p><p>g</p>`),
	)))
}

// tips gathers a composite page at the end of the book.
const tips = `
	.tip { move-to: tips }
	body::after { container: h1; data-type: document-title; content: "Tips & more"; move-to: title }
	body::after { data-type: metadata; content: pending(title); move-to: tips }
	body::after { data-type: composite-page; data-uuid-key: tips; content: pending(tips) }
	nav > ol::after { container: a; content: " Tips "; move-to: entry }
	nav > ol::after { container: li; content: pending(entry) }`

func TestAnEmptyRecipeGivesTheBookBack(t *testing.T) {
	f := twoPages(t)
	baked := f.bake("")
	require.Equal(t, f.book.Contents, baked.Contents)
	require.Contains(t, f.markupOf(baked.Pages[0]), `<p id="x" class="tip">a<a href="#y">b</a></p><b id="y"></b>`+
		`<a href="/contents/`+secondID+`#x">c</a><a href="/contents/`+secondID+`">d</a>`)
	require.Regexp(t, `<p id="0">f</p><p id="[12]">g</p>`, f.markupOf(baked.Pages[1]))
	require.NotContains(t, f.markupOf(baked.Pages[1]), "metadata")
}

func TestLinksFollowWhatMovesToACompositePage(t *testing.T) {
	f := twoPages(t)
	baked := f.bake(tips)
	id := ident.Child(uuid.MustParse(bookID), "tips")
	require.Equal(t, content.Node{Kind: content.Composite, UUID: id, Version: f.book.Version, Title: "Tips"}, baked.Contents[1])
	require.Equal(t, "Tips & more", baked.Pages[2].Title)
	require.True(t, baked.Pages[2].Composite)
	require.Equal(t, `<p id="x" class="tip">a<a href="/contents/`+firstID+`#y">b</a></p><p id="x0" class="tip">e</p>`, f.markupOf(baked.Pages[2]))
	require.Contains(t, f.markupOf(baked.Pages[0]), `<a href="/contents/`+id.String()+`#x0">c</a>`)
}

func TestReferencesFollowRenumberedIDs(t *testing.T) {
	const figure = `<p id="t" class="tip" aria-describedby="d gone"><b id="d">d</b>` +
		`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">` +
		`<linearGradient id="g"/><path id="s" fill="url(#g)"/><use xlink:href="#s"/></svg></p>`
	for verb, ending := range map[string]string{"move-to": "", "copy-to": "_copy"} {
		f := publish(t, cnx(epubtest.Page(firstID, "One", figure), epubtest.Page(secondID, "Two", figure)))
		baked := f.bake(strings.Replace(tips, "move-to", verb, 1))
		_, second, _ := strings.Cut(f.markupOf(baked.Pages[2]), "</p>")
		for _, want := range []string{
			`id="d*1"`, `aria-describedby="d*1 gone"`, `id="g*2"`, `fill="url(#g*2)"`, `id="s*3"`, `xlink:href="#s*3"`,
		} {
			assert.Contains(t, second, strings.Replace(want, "*", ending, 1), verb)
		}
		assert.NotContains(t, f.markupOf(baked.Pages[0]), "auto_")
	}
}

func TestLinksFollowANamedAnchor(t *testing.T) {
	f := publish(t, cnx(epubtest.Page(firstID, "One", `<a href="#n">a</a><a href="#m">b</a><p class="tip"><a name="n"/></p><a id="i" name="m"/>`)))
	baked := f.bake(tips)
	require.Contains(t, f.markupOf(baked.Pages[0]), `<a href="/contents/`+baked.Contents[1].UUID.String()+`#n">a</a><a href="#m">b</a>`)
}

func TestADeadLinkIsLeftAsWritten(t *testing.T) {
	f := twoPages(t)
	baked, warnings, err := f.try(`[id$="2_x"] { move-to: trash } body::after { content: clear(trash) } p { colour: red }`)
	require.NoError(t, err)
	require.Len(t, warnings, 2)
	require.Contains(t, warnings[0], "the property colour is unknown")
	require.Equal(t, `the link to /contents/`+secondID+`#x on the page "One" (`+firstID+`) leads nowhere`, warnings[1])
	require.Contains(t, f.markupOf(baked.Pages[0]), `<a href="/contents/`+secondID+`#x">c</a>`)
}

func TestWhatARecipeMakesIsCleaned(t *testing.T) {
	f := twoPages(t)
	baked := f.bake(`p::after, nav a::after { container: script; content: "steal()" }
		p, nav a::inside { attr-onclick: "steal()" } b { container: a; attr-href: "javascript:steal()" }`)
	require.NotContains(t, f.markupOf(baked.Pages[0]), "steal")
	require.NotContains(t, baked.Contents[0].Contents[0].Title, "steal")
}

func TestWithdrawnAndRepeatedPages(t *testing.T) {
	f := twoPages(t)
	f.book.Contents = append(f.book.Contents, f.book.Contents[0].Contents[0])
	delete(f.pages, uuid.MustParse(secondID))
	baked, _, err := f.try(`b { counter-increment: n; content: counter(n) }`)
	require.NoError(t, err)
	require.Equal(t, []string{"Tides", "One", "Two", "One"}, outline(baked.Contents))
	require.Len(t, baked.Pages, 2)
	require.Contains(t, f.markupOf(baked.Pages[0]), `<b id="y">1</b>`)
	require.Equal(t, "Two This page has been withdrawn.", markup.Text(f.markupOf(baked.Pages[1])))
}

func TestAnOrdinaryPageKeepsItsHeadAndSections(t *testing.T) {
	epub := epubtest.Ordinary{
		Spine: []epubtest.Item{{Title: "One", Head: `<link rel="stylesheet" href="../a.css"/>`, Body: `<a href="#caf%C3%A9">x</a><h2 id="café">C</h2>`}},
		Contents: []epubtest.Entry{
			{Title: "One", Href: "text/1.xhtml", Children: []epubtest.Entry{{Title: "C", Href: "text/1.xhtml#café"}}},
		},
		Files: epubtest.Files{"a.css": "p { color: red }"},
	}.Unpacked().Replace("OEBPS/text/1.xhtml", "<html ", `<html dir="rtl" `).Zip()
	f := publish(t, epub)
	baked := f.bake("")
	require.NotEmpty(t, baked.Contents[0].Sections)
	require.Equal(t, f.book.Contents, baked.Contents)
	root := f.document(baked.Pages[0])
	require.Equal(t, "rtl", root.Attr("dir"))
	require.Equal(t, "en", root.Attr("lang"))
	require.Regexp(t, `<link [^>]*href="/resources/[0-9a-f]{40}"`, xmltree.Outer(root))
	require.Contains(t, f.markupOf(baked.Pages[0]), `<a href="#caf%C3%A9">x</a><h2 id="café">`)
}

func TestFailuresOfTheRecipe(t *testing.T) {
	for source, want := range map[string]string{
		"\n.tip { move-to: m } .tip a { content: pending(m) }":      `r.css, line 2, column 30: cannot move <p id="auto_` + firstID + `_x">`,
		"b { move-to: m; content: pending(m) }":                     `of the page "One" (` + firstID + `)`,
		tips + tips:                                                 "give each its own data-uuid-key",
		"nav > ol { content: none }":                                "the table of contents has 0 entries for the 1 pages and chapters",
		"nav { container: div }":                                    "without a body that holds a nav",
		"body::after { data-type: note }":                           `of data-type "note", outside any page`,
		`[data-type=page] > [data-type=metadata] { content: none }`: "needs a child of data-type metadata",
		`[data-type=page] { data-type: composite-page }`:            "of another part of the book",
	} {
		_, _, err := twoPages(t).try(source)
		assert.ErrorContains(t, err, want)
		assert.Equal(t, fault.Invalid, fault.KindOf(err), want)
	}
}

func TestTheBookItselfIsBounded(t *testing.T) {
	for want, limits := range map[string]collate.Limits{"limit of 500 nodes": {Nodes: 500}, "limit of 9000 bytes": {Bytes: 9000}} {
		f := twoPages(t)
		f.limits = limits
		f.bake("")
		for range 100 {
			f.book.Contents = append(f.book.Contents, f.book.Contents[0].Contents[0])
		}
		_, _, err := f.try("")
		require.ErrorContains(t, err, want)
		require.Equal(t, fault.TooLarge, fault.KindOf(err))
	}
}

type brokenStore struct {
	blob.Store
	put func() error
}

func (s brokenStore) Put(context.Context, io.Reader) (blob.Info, error) { return blob.Info{}, s.put() }

func TestOnlyTroubleOutsideTheBakeIsWorthARetry(t *testing.T) {
	f, full := twoPages(t), errors.New("the disk is full")
	f.blobs = brokenStore{f.blobs, func() error { return full }}
	_, _, err := f.try("")
	require.ErrorIs(t, err, full)
	require.Equal(t, fault.Internal, fault.KindOf(err))

	f.blobs = brokenStore{f.blobs, func() error { panic("a bug") }}
	_, _, err = f.try("")
	require.ErrorContains(t, err, "a bug")
	require.Equal(t, fault.Invalid, fault.KindOf(err))
}

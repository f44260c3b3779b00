package reading_test

import (
	"html"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestWhatBooksBring(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	for name, test := range map[string]func(*testing.T, servertest.Client, *browsertest.Tab){
		"script markup runs nothing":       scriptMarkup,
		"styles stay in the text":          confinedStyles,
		"vertical text runs to the left":   verticalText,
		"a note is shown where it is met":  notes,
		"Arabic turns to the left":         rightToLeft,
		"a reader comes back to the place": comingBack,
		"print has only text and credit":   printing,
	} {
		t.Run(name, func(t *testing.T) { test(t, s.Admin.In(t), browsertest.Open(t, s.URL)) })
	}
}

func scriptMarkup(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	const markup = `<script>window.ran=1</script><img src=x onerror="window.ran=1">`
	book := chapters(markup, `<p onclick="window.ran=1">wrack <a href="javascript:window.ran=1">link</a></p><script>window.ran=1</script>`+
		`<img src="https://elsewhere.example/x.png" alt="far"/><svg xmlns="http://www.w3.org/2000/svg" onload="window.ran=1"/>`)
	book.Identifier, book.Creators, book.Spine[0].Title = "urn:example:script", []string{markup}, markup
	address := publish(admin, book, "message", markup)
	id := address[len("/contents/"):]
	admin.Until("/search?q=wrack", func(r servertest.Reply) bool { return r.At("results.total").Int() > 0 })
	admin.Until("/library/"+id[:36], func(r servertest.Reply) bool { return r.Status == 200 })
	for _, path := range []string{
		"/", "/browse", address, address + ":1?q=" + url.QueryEscape(markup), address + "?q=wrack", "/search?q=wrack",
		"/versions/" + id, "/compare/" + id, "/library/" + id[:36], "/contributors?name=" + url.QueryEscape(markup),
	} {
		b.Go(path).Until(`document.querySelector("main").textContent.includes(` + browsertest.Literal(markup) + `)`)
		assert.False(t, browsertest.Eval[bool](b, `Boolean(window.ran || document.querySelector("body script, [onerror], [onload], [onclick], [href^=javascript]"))`), path)
	}
}

func confinedStyles(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	const siteBoxes = `[...document.querySelectorAll("html, body, header.site, header.site a, main, .reader-bar, #pm-contents, pm-text")].map(e => {
		const s = getComputedStyle(e); return [s.display, s.color, s.backgroundColor, s.fontFamily, s.fontSize, s.position, s.opacity].join() })`
	plain := browsertest.Eval[[]string](b.Go(publish(admin, chapters("Plain", "<p>text</p>"))+":1"), siteBoxes)

	const sheet = `:root, html, body, *, header.site, #pm-contents, :scope ~ * { color: rgb(1, 2, 3) !important; background: red !important; font: 40px cursive !important; --ink: red }
		} main { display: none } @media all { } } a { opacity: 0 } @import "https://elsewhere.example/x.css";
		.site { position: fixed; inset: 0; z-index: 99999; background: url(https://elsewhere.example/x.png) } p::after { content: "</style><h1>" }`
	book := chapters("Loud", `<div class="site" id="pm-contents"><p>text</p></div>`)
	book.Files = epubtest.Files{"loud.css": sheet}
	book.Spine[0].Head = `<link rel="stylesheet" href="../loud.css"/><style>` + html.EscapeString(sheet) + `</style>`
	b.Go(publish(admin, book) + ":1")
	assert.Equal(t, "rgb(1, 2, 3)", style(b, "pm-body p", "color"), "the book keeps its design")
	assert.Equal(t, "fixed", style(b, "pm-body div", "position"))
	assert.Equal(t, plain, browsertest.Eval[[]string](b, siteBoxes))
	assert.True(t, browsertest.Eval[bool](b, `Boolean(document.elementFromPoint(60, 20).closest("header.site"))`), "nothing covers the site")
}

func publishRightToLeft(admin servertest.Client, book epubtest.Ordinary) string {
	file := book.Unpacked().Replace("OEBPS/content.opf", "<spine", `<spine page-progression-direction="rtl"`).Zip()
	return "/contents/" + admin.Submit(file).Field("state", done).Str("books.0")
}

func verticalText(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	book := chapters("Upright", `<p style="block-size: 1200px">山路を登りながら</p>`, "<p>こう考えた</p>")
	book.Spine[0].Head = `<style>html { -epub-writing-mode: vertical-rl }</style>`
	b.Go(publishRightToLeft(admin, book) + ":1").Accessible("vertical")
	assert.Equal(t, "vertical-rl", style(b, "pm-body p", "writingMode"))
	b.Keys(kb.ArrowLeft).Until(`document.querySelector("pm-text").scrollLeft < 0`).Leave(kb.ArrowLeft).Shows("こう考えた")
}

func rightToLeft(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	book := chapters("المد والجزر", "<p>يرتفع البحر.</p>", "<p>ثم ينخفض.</p>")
	book.Language = "ar"
	b.Go(publishRightToLeft(admin, book) + ":1").Accessible("right-to-left")
	assert.Equal(t, "rtl", style(b, "pm-body p", "direction"))
	assert.Equal(t, "ltr", style(b, "header.site", "direction"))
	b.Leave(kb.ArrowLeft).Shows("ثم ينخفض.").Leave(kb.ArrowRight).Shows("يرتفع البحر.")
}

func printing(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	book := chapters("Printed", `<figure><img src="../moon.png" alt="The moon"/><figcaption>At perigee</figcaption></figure>`, "<p>Springs.</p>")
	book.Files = epubtest.Files{"moon.png": epubtest.PNG(200)}
	b.Go(publish(admin, book, "license", "CC-BY-4.0") + ":1").Until(`document.querySelector("figure img").naturalWidth > 0`)
	printed := b.Print().Text("body")
	assert.Contains(t, printed, "At perigee")
	assert.Contains(t, printed, "Creative Commons Attribution License 4.0")
	assert.NotRegexp(t, "Magazines|Next|Two", printed)
	assert.Equal(t, "rgb(255, 255, 255)", style(b, "body", "backgroundColor"))
}

func notes(t *testing.T, admin servertest.Client, b *browsertest.Tab) {
	const ops = ` xmlns:epub="http://www.idpf.org/2007/ops" `
	book := chapters("Noted", `<p>A claim.<a`+ops+`epub:type="noteref" href="2.xhtml#n1">Note 1</a></p>`, `<ol><li id="n1">Its source.</li><li>Another.</li></ol>`)
	b.Go(publish(admin, book)+":1").Reach("Note 1").Keys(kb.Enter).Shows("A claim.", "Its source.").Accessible("note")
	assert.NotContains(t, b.Text("body"), "Another.")
	b.Press("Go to the note").Shows("Another.")
}

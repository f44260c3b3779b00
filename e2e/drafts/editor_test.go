package drafts_test

import (
	"flag"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

var eachPage = flag.Bool("each-page", false, "load each page of each real book in the editor and press Save, and print the adaptation")

func run(b *tab, script string) *tab {
	browsertest.Eval[chromedp.Void](b, `(async () => {`+script+`})()`)
	return b
}

// ready waits for the editor, and skips the test if it was not built in.
func ready(t testing.TB, b *tab) *tab {
	if b.Until(`document.querySelector("#desk-page[data-ready]")`); browsertest.Eval[bool](b, `document.getElementById("desk-view").hidden`) {
		t.Skip("skipped: this test needs the editor, which `make browser` builds")
	}
	return b
}

// noteSelection tells the editor at once what the browser would tell it a moment later.
const noteSelection = `document.dispatchEvent(new Event("selectionchange"));`

// selectWords selects the first place in the editor where some words stand in one run of text.
func selectWords(b *tab, words string) *tab {
	return run(b, `const root = document.querySelector(".ProseMirror"), words = `+browsertest.Literal(words)+`;
		const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
		while (texts.nextNode() && !texts.currentNode.data.includes(words));
		const text = texts.currentNode, at = text.data.indexOf(words);
		root.focus();
		await new Promise(done => setTimeout(done, 50));
		text.parentElement.scrollIntoView({block: "center"});
		getSelection().setBaseAndExtent(text, at, text, at + words.length);`+noteSelection)
}

func retype(b *tab, old, replacement string) *tab { return selectWords(b, old).Keys(replacement) }

func saved(b *tab) *tab {
	return b.Until(`document.getElementById("desk-saved").innerText.startsWith("Saved")`)
}

// tool uses the toolbar by keyboard: a button, or a menu and then its item.
func tool(b *tab, names ...string) *tab {
	run(b, noteSelection+`document.querySelector("#desk-tools button").focus()`)
	for _, name := range names {
		b.Reach(name).Keys(kb.Enter).Until(`!document.querySelector("#desk-tools details[open]") || document.querySelector("#desk-tools details[open] button:enabled")`)
	}
	return b
}

func apply(b *tab) *tab {
	return b.Reach("Apply").Keys(kb.Enter).Until(`!document.querySelector("dialog[open]")`)
}

func addFormula(b *tab, tex string) *tab { return apply(tool(b, "Formula").Keys(tex)) }

func addPicture(t *testing.T, b *tab, alt, caption string) *tab {
	file := filepath.Join(t.TempDir(), "dice.png")
	require.NoError(t, os.WriteFile(file, []byte(epubtest.PNG(7)), 0o644))
	return apply(tool(b, "Picture").Choose(file).Fill("Text alternative", alt).Fill("Caption", caption))
}

func paste(b *tab, html string) *tab {
	return run(b, noteSelection+`const clipboardData = new DataTransfer();
		clipboardData.setData("text/html", `+browsertest.Literal(html)+`);
		document.querySelector(".ProseMirror").dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));`)
}

// oddMarkup is what no editor expects.
const oddMarkup = `
  Loose text <em>a</em><em>b</em> <b><i>x</i></b><i><b>y <i>z</i></b></i><a id="anchor"></a>&#13;
<section xmlns:epub="http://www.idpf.org/2007/ops" epub:type="chapter" xml:lang="en" title="a &quot;b&quot;&#10;c">
	<p id="twin">One   &amp; two
	  &lt;three&gt; </p> <p id="twin"/><p> </p>
	<a href="#twin"><div>A block in a link</div></a>
	<ul> text in a list <li>x</li></ul><ol><li/><li>Bare <ul><li><p>deep</p></li></ul> tail</li></ol><ul/>
	<table><caption>C</caption><colgroup><col/></colgroup><tr><td colspan="2"> </td></tr><tfoot><tr><th>f</th><td><p>a</p>b</td></tr></tfoot></table><table><tbody/></table>
	<pre>
  code <b>bold</b>
</pre><hr/><ruby>漢<rt>かん</rt></ruby><svg xmlns="http://www.w3.org/2000/svg"><title>T</title><circle r="1"/></svg><audio controls="controls">None</audio>
	<dl><dt>T</dt><dd>D</dd></dl><figure/><blockquote>Q</blockquote><style>p > b { color: red }</style>
</section> The end. `

func TestTheEditor(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	d := begin(ada, object{"title": "Dice", "language": "en"})
	d.arrange(object{"action": "add-chapter", "title": "Chance"}).Is(200)
	for _, title := range []string{"Odd", "Pasted", "Throws"} {
		d.arrange(object{"action": "add-page", "title": title, "to": "1.1"}).Is(200)
	}
	b := visit(browsertest.Open(t, s.URL), "ada", "/workspace"+d.path()).Shows("Throws")
	assert.NotContains(t, strings.Join(b.Requests(), " "), "editor.js", "the editor's code loads only in the editor")
	open := func(title string) *tab { return ready(t, b.Go("/workspace"+d.page(title))) }
	body := func(title string) string { return d.Get(d.page(title)).Str("body") }

	// Each kind of block, by keyboard.
	open("Throws").Reach("The page's text")
	selectWords(b, "Throws").Keys(kb.ArrowRight + kb.ArrowDown + "A die <has> six sides. ")
	addFormula(b, `\frac{1}{6}`).Keys(kb.Enter + "Fair dice")
	tool(b, "Style", "Subheading").Keys(kb.Enter + "one")
	tool(b, "Style", "Bulleted list").Keys(kb.Enter + "two" + kb.Enter + kb.Enter)
	tool(b, "Insert", "Exercise").Keys("Throw it." + kb.Enter + kb.Enter + "A six." + kb.Enter + kb.Enter)
	tool(b, "Insert", "Example").Keys("Two dice." + kb.Enter + kb.Enter)
	tool(b, "Insert", "Table").Keys("Sums" + kb.ArrowRight + "Sum")
	tool(b, "Change", "Add a column")
	tool(b, "Change", "Go on after")
	addPicture(t, b, "Two dice", "A pair").Keys("See ")
	tool(b, "Link").Reach("Page of this book").Keys("Throws").Until(`document.querySelector("[name=place]").length > 2`).Accessible("editor-link").Reach("Place on").Keys("figure")
	apply(b)
	tool(b, "Insert", "Footnote").Keys("Or more.")
	tool(b, "Insert", "Definition").Keys("pip" + kb.Enter + "a dot")
	tool(selectWords(b, "die"), "Key term")
	tool(selectWords(b, "six"), "Bold")
	saved(b).Accessible("editor")
	assert.Regexp(t, `^<div data-type="document-title">Throws</div>\s*<p>A <span data-type="term">die</span> &lt;has> <strong>six</strong> sides. <math .*<mfrac>.*\\frac\{1\}\{6\}</annotation>.*</math></p>\s*`+
		`<h3>Fair dice</h3>\s*<ul><li>one</li>\s*<li>two</li>\s*</ul>\s*`+
		`<div data-type="exercise" id="[^"]+"><div data-type="problem"><p>Throw it.</p></div><div data-type="solution" id="[^"]+"><p>A six.</p></div></div>\s*`+
		`<div data-type="example" id="[^"]+"><p>Two dice.</p></div>\s*<table id="[^"]+"><caption>Sums</caption>\s*<thead><tr><th scope="col">Sum</th>(<th scope="col"></th>\s*){3}</tr>(?s:.*)</table>\s*`+
		`<figure id="[^"]+"><img src="/resources/\w{40}" alt="Two dice"/><figcaption>A pair</figcaption></figure>\s*<p>See <a href="#id-\w+" class="autogenerated-content">`, body("Throws"))
	b.Press("Preview").Shows("See Figure 1.1", "Exercise 1.1", "Table 1.1 Sums", "Example 1.1", "Or more.", "Key Terms", "Index").Accessible("preview")
	b.Until(`document.querySelector("pm-text img").naturalWidth > 0 || void document.querySelector("pm-text img").scrollIntoView()`)

	// What comes from Word or the web keeps only its structure.
	selectWords(open("Pasted"), "Pasted").Keys(kb.ArrowRight + kb.ArrowDown)
	paste(b, `<style>p{color:red}</style><h2 class="x" id="y">Rules</h2><p class=MsoNormal style="color:red"><b><span style="font-family:Arial">Bold</span></b> and
		<span style="font-style:italic">slanted</span><o:p></o:p> <a href="javascript:x()">no</a> <a href="https://example.org/" target="_top">yes</a><img src="file:///C:/a.png"></p><p>&nbsp;</p>
		<p style="mso-list:l0 level1 lfo1"><![if !supportLists]><span style="mso-list:Ignore">1.<span>&nbsp;</span></span><![endif]>First</p>
		<p style="mso-list:l0 level2 lfo1"><span style="mso-list:Ignore">·</span>Inner</p><p style="mso-list:l0 level1 lfo1"><span style="mso-list:Ignore">2.</span>Second</p>`)
	saved(b).Shows("are not pasted")
	assert.Equal(t, `<div data-type="document-title">Pasted</div><h2>Rules</h2><p><strong>Bold</strong> and <em>slanted</em> no <a href="https://example.org/">yes</a></p>`+
		`<ol><li>First<ul><li>Inner</li></ul></li><li>Second</li></ol>`, strings.ReplaceAll(body("Pasted"), "\n", ""))

	// Unknown markup stays, and source that is not well-formed is neither saved nor lost.
	d.replace("Odd", "Odd", "Odd</div>"+oddMarkup+"<div>").Is(200)
	before := body("Odd")
	saved(retype(open("Odd"), "One", "Uno"))
	assert.Equal(t, strings.Replace(before, "One", "Uno", 1), body("Odd"))
	b.Reach("Source").Keys(kb.Enter).Keys("<b>").Shows("Not saved", "line").Accessible("editor-source").Keys("bold</b>")
	assert.Contains(t, body(saved(b).Text("h1 cite")), "<b>bold</b>")

	// A lost connection, and then a reload.
	run(open("Pasted"), `window.fetch = () => Promise.reject(new TypeError())`)
	retype(b, "First", "Foremost").Shows("kept in this browser")
	d.replace("Pasted", "Second", "Last").Is(200)
	run(b, `Event.prototype.preventDefault = () => {}`) // or the browser would ask before it leaves
	open("Pasted").Shows("merged with the changes from your other window", "Foremost", "Last")

	// Two windows change one paragraph.
	d.replace("Pasted", "Rules", "Laws").Is(200)
	retype(b, "Rules", "Customs").Shows("You both changed this paragraph").Accessible("editor-conflict")
	assert.Contains(t, body("Pasted"), "Laws")
	b.Reach("Keep yours").Keys(" ").Reach("Merge and save").Keys(kb.Enter)
	saved(b)
	assert.Contains(t, body("Pasted"), "<h2>Customs</h2>")

	// Without any script.
	b.Script(false).Go("/workspace"+d.page("Pasted")).Fill("The page as XHTML", "<p>Plain</p>").Press("Save").Shows("Saved.")
	assert.Equal(t, "<p>Plain</p>", body("Pasted"))
	b.Go("/workspace" + d.path()).Reach("Change Pasted").Keys(kb.Enter).Press("Out of its chapter")
	d.read().Field("contents.1.title", "Pasted")
}

// throughEditor has the open editor read and write a page, and saves that. It takes less time than loading the page.
const throughEditor = `const source = document.getElementById("desk-source"), view = document.getElementById("desk-view");
	const page = await (await fetch(address)).json();
	if (source.hidden) view.click();
	source.value = page.body;
	view.click();
	if (!source.hidden) throw new Error("the editor cannot show " + page.title);
	view.click();
	const saved = await fetch(address, {method: "PUT", headers: {"Content-Type": "application/json"}, body: JSON.stringify({body: source.value, revision: page.revision})});
	if (!saved.ok) throw new Error(await saved.text());`

func TestOpeningAndSavingChangesNoRealPage(t *testing.T) {
	t.Parallel()
	books := []string{"baking/books/statistics-ch1-2.epub", "books/childrens-literature.epub", "books/regime-arabic-rtl.epub"}
	if *eachPage {
		books = append(books[1:], "baking/books/statistics.epub", "books/kusamakura-japanese.epub", "books/alice-epub2.epub", "books/moby-dick.epub",
			"books/voyage-of-life-images.epub", "books/linear-algebra-mathml.epub",
			"manuscripts/emps-markdown.tar.gz", "manuscripts/nomicon-mdbook.tar.gz", "manuscripts/thinkos-latex.tar.gz",
			"manuscripts/statistics-cnxml.tar.gz", "manuscripts/word/emps.docx")
	}
	corpusFile(t, books[0])
	s := servertest.Start(t)
	author := s.Vetted("OpenStaxCollege")
	b := visit(browsertest.Open(t, s.URL), "OpenStaxCollege", "/workspace")
	for _, book := range books {
		t.Run(path.Base(book), func(t *testing.T) {
			var fields []string
			if path.Ext(book) == ".docx" {
				fields = []string{"as", "book"}
			}
			d := draft{author.In(t), bookOf(author.AcceptAll(author.Send(path.Base(book), corpusFile(t, book), fields...)))}
			var pages []string
			for _, key := range d.read().Strs("@dig:page") {
				pages = append(pages, d.path()+"/pages/"+key)
			}
			require.NotEmpty(t, pages)
			ready(t, b.Go("/workspace"+pages[0]))
			for _, page := range pages {
				if *eachPage {
					saved(run(ready(t, b.Go("/workspace"+page)).Until(`document.getElementById("desk-source").hidden`), `document.getElementById("desk-save").click()`))
				} else {
					run(b, `const address = `+browsertest.Literal(page)+`;`+throughEditor)
				}
			}
			d.read().Field("changed", false).Lacks(`"edited"`)
			d.publish().Is(200).Field("mapping", map[string]any{d.id: d.id + "@1.1"})
			t.Log(len(pages), "pages")
		})
	}
}

package markup

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"pressmark/internal/format/xmltree"
)

var shorten = strings.NewReplacer(` xmlns="`+xmltree.SVG+`"`, "", ` xmlns="`+xmltree.MathML+`"`, "", ` xmlns="`+xmltree.XHTML+`"`, "")

func cleaned(t *testing.T, markup string) string {
	t.Helper()
	root, err := xmltree.ParseFragment(markup)
	require.NoError(t, err, markup)
	CleanPage(root)
	return xmltree.Inner(root)
}

func TestHarmlessMarkupStays(t *testing.T) {
	for _, markup := range []string{
		`<p id="a" class="b" data-x="y" aria-label="z" role="note" style="color:red" dir="rtl" xml:lang="ar">x</p>`,
		`<ruby>草<rt>くさ</rt></ruby><a href="mailto:a@example.org">a</a><a href="../b.xhtml#c:d">b</a>`,
		`<img src="data:image/png;base64,AA" srcset="a,b.png 2x, c.png" alt=""/>`,
		`<math display="block"><mi mathvariant="bold">x</mi><mtext><em>y</em></mtext></math>`,
		`<svg viewBox="0 0 1 1"><path d="M0 0" fill="url(#g)"></path><foreignObject><p>x</p></foreignObject></svg>`,
		`<style>p > a{color:red}</style><object data="/resources/abc">x</object>`,
		`<cnx-pi data-type="cnx.flag.introduction"> </cnx-pi>`,
	} {
		assert.Equal(t, markup, shorten.Replace(cleaned(t, markup)))
	}
}

func TestCleaning(t *testing.T) {
	for markup, want := range map[string]string{
		`a<script>x</script>b<SCRIPT>x</SCRIPT><!-->x-->c<?pi >?>`:                          `abc`,
		`<p onclick="x" OnLoad="x" CLASS="a" class="b">x</p>`:                               `<p class="a">x</p>`,
		`<a href=" jAva&#9;script:x">a</a><a href="data:text/html,x">b</a>`:                 `<a>a</a><a>b</a>`,
		`<base href="/"/><meta http-equiv="refresh" content="0"/>`:                          ``,
		`<link rel="stylesheet" href="\\example.org/a"/><link rel="x" href="a"/>`:           ``,
		`<form action="/x"><input/><button formaction="/x">go</button></form>`:              `<div><span>go</span></div>`,
		`<iframe src="https://example.org/v" title="Film" srcdoc="x"/>`:                     `<a href="https://example.org/v">Film</a>`,
		`<embed src="//example.org/v"/><object data="javascript:x">y</object>`:              `<a href="//example.org/v">//example.org/v</a>y`,
		`<svg><a xlink:href="javascript:x"><set attributeName="href"/></a></svg>`:           `<svg><a></a></svg>`,
		`<svg><use href="data:image/svg+xml,x"/><p>x</p></svg>`:                             `<svg><use></use>x</svg>`,
		`<math href="javascript:x"><style>x</style></math>`:                                 `<math>x</math>`,
		`<noscript><p title="&lt;/noscript>">x</p></noscript>`:                              `<div><p title="&lt;/noscript&gt;">x</p></div>`,
		`<style>a{content:"&lt;/style>"}<img src="x"/></style>`:                             `<style>a{content:"\3c /style>"}</style>`,
		`<p style="background:url(//example.org/a);width:expression(x)">x</p>`:              `<p style="background:none;">x</p>`,
		`<br>a<b>b</b></br>c<img name="cookie" srcset="javascript:x 1x, a 2x"/>`:            `<br/>a<b>b</b>c<img srcset="a 2x"/>`,
		`<epub:switch><epub:case>a</epub:case><epub:default>b</epub:default></epub:switch>`: `b`,
	} {
		assert.Equal(t, want, shorten.Replace(cleaned(t, markup)), markup)
	}
}

func randomMarkup(r *rand.Rand, depth int) string {
	pick := func(list string) string { words := strings.Split(list, "|"); return words[r.IntN(len(words))] }
	if depth == 0 {
		return pick(`x|&lt;/style>&lt;script>|<!--><script>-->|<![CDATA[</title><img onerror="x">]]>|<?a ><script>?>|`)
	}
	name := pick("svg|math|mtext|mglyph|annotation-xml|foreignObject|desc|title|style|noscript|xmp|table|form|p|a|br|" +
		"iframe|object|set|script|image|head|body|textarea|link|unknown")
	attributes := pick(`| xmlns=""| xmlns="`+xmltree.SVG+`"| xmlns="`+xmltree.MathML+`"| xmlns="urn:x"`) +
		pick(`| onload="x"| href="java&#10;script:x"| src="//example.org"| encoding="text/html"| id="&lt;/style>&lt;script>"`)
	return "<" + name + attributes + ">" + randomMarkup(r, depth-1) + randomMarkup(r, r.IntN(depth)) + "</" + name + ">"
}

func TestRandomMarkupIsSafeInHTMLAndStaysClean(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		markup := randomMarkup(r, 5)
		once := cleaned(t, markup)
		require.Equal(t, once, cleaned(t, once), markup)
		document, err := html.Parse(strings.NewReader(once))
		require.NoError(t, err)
		for n := range document.Descendants() {
			require.False(t, n.Type == html.CommentNode || n.Type == html.ElementNode && n.Data == "script", markup)
			for _, a := range n.Attr {
				require.False(t, strings.HasPrefix(a.Key, "on") || strings.HasSuffix(a.Val, "script:x"), markup)
			}
		}
	}
}

func TestCleanInlineReadsHTML(t *testing.T) {
	assert.Equal(t, `<p>R&amp;D<br/><i>é</i></p>`, CleanInline(`<P onclick=x>R&D<br><style>p{}</style><i>&eacute;`))
}

func TestDroppingManyElementsKeepsTheText(t *testing.T) {
	got := CleanInline(strings.Repeat("<style>a{}</style>0123456789", 1000))
	assert.Equal(t, strings.Repeat("0123456789", 1000), Text(got))
	assert.NotContains(t, got, "style")
}

func TestText(t *testing.T) {
	assert.Equal(t, "1 < 2 é 草枕 end", Text("<p> 1 &lt;\n2 <b>&eacute;</b></p><ruby>草<rt>くさ</rt></ruby>枕<br/>end"))
	assert.Equal(t, `<a> & "b"`, Text(Escape(`<a> & "b"`)))
}

func TestPageText(t *testing.T) {
	text, err := PageText([]byte(`<html><head><title>T</title></head><body><h1>A</h1><p>b <i>c</i>
		d</p><table><tr><td>1</td><td>2</td></tr></table></body></html>`))
	require.NoError(t, err)
	assert.Equal(t, "A\nb c d\n1 2", text)
}

func TestPageTextReadsWhatRaisedLimitsLetIn(t *testing.T) {
	text, err := PageText([]byte(strings.Repeat("<div>", 600) + "deep" + strings.Repeat("</div>", 600)))
	require.NoError(t, err)
	assert.Equal(t, "deep", text)
}

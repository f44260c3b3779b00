package reading_test

import (
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

var hitLink = regexp.MustCompile(`<li><a href="([^"]+)" dir="auto">`)

// hitsAt lists where the hits of a page of results lead.
func hitsAt(c servertest.Client, path string) (links []string) {
	_, list, _ := strings.Cut(c.Browser().Follow(path).Is(200).Body, `<ol class="hits">`)
	list, _, _ = strings.Cut(list, "</ol>")
	for _, found := range hitLink.FindAllStringSubmatch(list, -1) {
		links = append(links, html.UnescapeString(found[1]))
	}
	return links
}

const theMatch = `document.getElementById("pm-match")`

func hitsOpenAtTheirWords(t *testing.T, s *servertest.Server) {
	const phrase = `"the great shroud of the sea"`
	long := strings.Repeat("<p>A great wave, and a shroud of mist on the sea.</p>", 80)
	book := chapters("The Whale", long, long+"<p>The great shrouds of the seas.</p>"+long+"<p>And the <i>great shroud</i> of the sea rolled on.</p>"+long)
	book.Language, book.Metadata = "en-US", "<dc:subject>Whaling</dc:subject>"
	front := publish(s.Admin.In(t), book)
	s.Idle()
	b := browsertest.Open(t, s.URL)
	links := append(hitsAt(s.In(t), "/search?q="+url.QueryEscape(phrase)), hitsAt(s.In(t), front+"?q="+url.QueryEscape(phrase))...)
	assert.Len(t, links, 3, "the book and its page on the site, and the page in the book")
	for _, link := range links {
		b.Go("/about").Go(link).Until(inView(theMatch))
		assert.Equal(t, "the great shroud of the sea", browsertest.Eval[string](b, `[...`+theMatch+`.parentElement.querySelectorAll("mark")].map(m => m.textContent).join("")`))
	}
	assert.Equal(t, []string{front}, hitsAt(s.In(t), "/search?kind=book&q=the+whale"), "a book that is asked for by its title opens at its front")

	// Each hit in an issue opens at its own words, although others are on the same page.
	inIssue, opened := hitsAt(s.In(t), issue+"?q=type"), map[string]bool{}
	for _, link := range inIssue[:3] {
		b.Phone().Go(link).Until(inView(theMatch)).Desktop()
		opened[browsertest.Eval[string](b, `location.pathname + [...document.querySelectorAll("mark")].indexOf(`+theMatch+`)`)] = true
	}
	assert.Len(t, opened, 3)

	b.Go("/search?q=mist&subject=Whaling&language=en").Shows("3 results").Fill("Search everything", "rolled").Leave(kb.Enter)
	b.Shows("2 results", "Subject: Whaling", "Language: English")
	b.Go("/search?q=sanskrit+glossary").Press("A Sanskrit Glossary")
	assert.Equal(t, glossary+"/", b.Path())
}

func restrictedTitlesLeadToTheirDescription(t *testing.T, s *servertest.Server) {
	book := publish(s.Admin.In(t), chapters("Sealed Orders", "<p>Sail at dawn.</p>"), "access", "restricted")
	s.Idle()
	title := "/library/" + workOf(book)
	assert.Equal(t, []string{title}, hitsAt(s.In(t), "/search?q=sealed+orders"))
	s.In(t).Browser().Get(book + ":1").Is(403).Has(`href="` + title + `"`)
	s.In(t).Browser().Get(title).Is(200).Has("Sealed Orders", "patrons")
}

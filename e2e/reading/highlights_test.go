package reading_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

type object = servertest.Object

func annotation(source, exact, note string) object {
	return object{"body": object{"type": "TextualBody", "value": note}, "target": object{
		"source": source, "selector": []object{{"type": "TextPositionSelector", "start": 1}, {"type": "TextQuoteSelector", "exact": exact}},
	}}
}

func workOf(address string) string { return address[len("/contents/"):][:36] }

const (
	moon = "<p>The moon pulls the sea toward itself, and the earth turns beneath the bulge.</p>"
	neap = "<p>A neap is the weakest tide of the month, and comes at each quarter moon.</p>"
	bore = "<p>In a narrowing estuary the flood may arrive as a single breaking wave.</p>"
)

func highlightsFollowTheText(t *testing.T, s *servertest.Server) {
	admin, ada := s.Admin.In(t), s.User("ada").In(t)
	first := publish(admin, chapters("Followed", moon+neap+bore+"<p>Slack water lasts some minutes.</p>", "<p>Tables.</p>"))
	for _, exact := range []string{"Slack water", "a single breaking wave", "the weakest tide of the month", "pulls the sea"} {
		ada.Post("/annotations", annotation(s.URL+first+":1", exact, "On *"+exact)).Is(201).Field("status", "in-place")
	}
	second := publish(admin, chapters("Followed", "<p>A preface.</p>"+moon+"<p>An aside.</p>"+strings.Replace(neap, "weakest", "least", 1), "<p>Tables.</p>"+bore))
	s.Idle()
	list := func(source string) servertest.Reply {
		return ada.Get("/annotations?source=" + url.QueryEscape(source)).Is(200)
	}
	list(workOf(first)).Field("first.items.#.status", []string{"in-place", "changed", "in-place", "gone"}).
		Field("first.items.#.target.selector.exact", []string{"pulls the sea", "the least tide of the month", "a single breaking wave", "Slack water"})
	list(second+":2").Field("first.items.#.body.value", []string{"On *a single breaking wave"})
	list(first+":1").Field("first.items.#.status", []string{"in-place", "in-place", "in-place", "in-place"})
	ada.Get("/annotations/export").Is(200).Has("# Followed", "## Two\n\n> a single breaking wave\n\nOn \\*a single", "no longer in the text", second+":")
	ada.Browser().Get("/workspace/notes/"+workOf(first)).Is(200).Has("Without a place", "Slack water", "have been edited")

	// A highlight gives no way around a takedown.
	admin.Put("/withdrawals/"+workOf(first), object{"reason": "A claim", "version": "1.1"}).Is(200)
	list(workOf(first)).Field("first.items.3.status", "unavailable").Field("first.items.3.body.value", "On *Slack water").Lacks("some minutes")
	admin.Put("/contents/"+workOf(first)+"/access", object{"access": "restricted"}).Is(200)
	for _, path := range []string{"/annotations", "/annotations/export", "/annotations/export?format=jsonl", "/workspace/notes/" + workOf(first)} {
		ada.Get(path).Is(200).Has("pulls the sea").Lacks("bulge", "estuary", "Followed")
	}
	ada.Post("/annotations", annotation(second+":1", "moon", "")).Is(403)
}

func highlightsAreChecked(t *testing.T, s *servertest.Server) {
	cy, piece := s.User("cy").In(t), issue+"/texts/c002"
	made := cy.Post("/annotations/", annotation(piece, "Kerns  break\neasily", "")).Is(201).Field("motivation", "highlighting").Field("target.source", s.URL+piece)
	address := made.Header.Get("Location")
	read := cy.Get(address).Is(200).Field("target.selector.exact", "Kerns break easily")
	green := strings.Replace(read.Body, `"styleClass":"yellow"`, `"styleClass":"Green"`, 1)
	cy.With("If-Match", read.Header.Get("ETag")).Put(address, green).Is(200).Field("target.styleClass", "green")
	cy.With("If-Match", read.Header.Get("ETag")).Put(address, green).Is(412)
	cy.Put(address, annotation(piece, "overhangs", "Moved")).Is(200).Field("target.selector.exact", "overhangs").Field("target.styleClass", "green")

	cy.Post("/annotations", annotation(piece, "no such words", "")).Is(422).Has("no such words")
	cy.Post("/annotations", annotation(piece, " ", "")).Is(400).Has("TextQuoteSelector")
	cy.Post("/annotations", annotation(piece, "Kerns", "\x00")).Is(400)
	cy.Post("/annotations", annotation(piece, "Kerns", strings.Repeat("é", 10_001))).Is(413)
	cy.Post("/annotations", annotation(issue, "Kerns", "")).Is(400)
	cy.Post("/annotations", annotation("https://example.org/page", "Kerns", "")).Is(400)
	cy.Post("/annotations", strings.Replace(green, "Green", "plaid", 1)).Is(400).Has("yellow, green, blue or pink")
	s.Key("", "g:administrators").Get("/annotations").Is(403)

	form := "/workspace/notes/" + sample.TextbookID + address[strings.LastIndex(address, "/"):]
	s.Session("cy").In(t).With("Sec-Fetch-Site", "cross-site").Delete(address, nil).Is(403)
	s.Session("cy").In(t).Post(form, "colour=pink&note=Typed").Is(303)
	cy.Get(address).Field("body.value", "Typed").Field("target.styleClass", "pink")
	cy.Delete(address, nil).Is(204)
	cy.Get("/annotations").Field("total", 0)
}

func notesArePrivate(t *testing.T, s *servertest.Server) {
	const secret = "a private thought"
	eve, page := s.User("eve").In(t), textbook+"@1.1:2"
	address := eve.Post("/annotations", annotation(page, "speed", secret)).Is(201).Str("id")
	one := func(value string) []string { return []string{value} }
	fillings := []servertest.Filling{
		servertest.Filled("", "annotation", one(address[strings.LastIndex(address, "/")+1:])), servertest.Filled("", "uuid", one(sample.TextbookID)),
		servertest.Filled("", "idents", one(page[len("/contents/"):])), servertest.Filled("", "username", one("eve")), servertest.Filled("", "", one("eve")),
	}
	seen := 0
	for _, route := range s.Admin.Get("/routes").At("@this").Array() {
		pattern := route.Get("pattern").String()
		if !strings.Contains(route.Get("methods").Raw, http.MethodGet) {
			continue
		}
		for _, path := range servertest.Fill(pattern, fillings) {
			path += "?source=" + sample.TextbookID + "&q=private+thought"
			if own := eve.Browser().Get(path); strings.Contains(own.Body, secret) {
				own.Sends("Cache-Control", "private, no-store")
				seen++
			}
			s.In(t).Browser().Get(path).Lacks(secret)
			s.Admin.In(t).Browser().Get(path).Lacks(secret)
		}
	}
	assert.Equal(t, 6, seen, "the routes that give a note to its owner")
	s.Admin.In(t).Put(address, annotation(page, "speed", "")).Is(404)
	s.Admin.In(t).Delete(address, nil).Is(404)

	notes := func() (count int) {
		require.NoError(t, s.DB().Get(&count, `SELECT count(*) FROM annotations WHERE note = $1`, secret))
		return count
	}
	require.Equal(t, 1, notes())
	s.Admin.In(t).Delete("/users/eve", nil).Is(204)
	assert.Zero(t, notes())
}

// selectWords selects from the start of one element to the end of another, and waits for the bar.
func selectWords(b *browsertest.Tab, from, to string) *browsertest.Tab {
	return b.Until(`document.querySelector("#pm-selection button[data-order='0']")`).Until(`((from, to) => {
		if (getSelection().isCollapsed) getSelection().setBaseAndExtent(from, 0, to, to.childNodes.length);
		return document.querySelector("#pm-selection:popover-open");
	})(document.querySelector(` + browsertest.Literal(from) + `), document.querySelector(` + browsertest.Literal(to) + `))`)
}

func painted(name string) string { return `[...CSS.highlights.get("pm-` + name + `") ?? []]` }

// inView holds if nothing hides the start of an element or a range.
func inView(expression string) string {
	return `(box => box && document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)?.closest("main > [data-text], .transcript"))((` + expression + `)?.getClientRects()[0])`
}

func logIn(b *browsertest.Tab, user string) *browsertest.Tab {
	return b.Fill("Username", user).Fill("Password", servertest.PasswordOf(user)).Leave(kb.Enter)
}

func highlightingInTheBrowser(t *testing.T, s *servertest.Server) {
	s.User("bo")
	const formula = `<math xmlns="http://www.w3.org/1998/Math/MathML"><mfenced><mi mathvariant="bold">h</mi></mfenced></math>`
	passage := strings.Repeat(moon, 40) + `<p>So <i>the (height)</i> ` + formula + ` <b>falls, 100%</b>.</p>` + strings.Repeat(moon, 20)
	page := publish(s.Admin.In(t), chapters("Marked", passage)) + ":1"
	const isPassage = `.some(range => /^the \(height\).*falls, 100%$/.test(range))`

	b := browsertest.Open(t, s.URL).Go(page)
	selectWords(b, "pm-body i", "pm-body b").Keys(kb.Tab).Press("Log in to highlight")
	logIn(b, "bo").Until(painted("passage") + isPassage).Until(inView(painted("passage") + "[0]"))

	selectWords(b, "pm-body i", "pm-body b").Keys(kb.Tab).Reach("Note").Keys(kb.Enter).Until(`document.activeElement.matches("textarea")`).Keys("Why <so>?")
	b.Accessible("note-editor").Reach("Save").Keys(kb.Enter).Until(painted("noted") + isPassage)
	s.In(t).Browser().Get(page).Lacks("Why &lt;so")

	next := publish(s.Admin.In(t), chapters("Marked", bore+passage)) + ":1"
	b.Go(next).Until(painted("yellow") + isPassage).Until(`document.querySelector("pm-body i").scrollIntoView() ?? true`)
	b.Click(painted("yellow") + "[0]").Until(`document.activeElement.value === "Why <so>?"`).Click(`document.querySelector("#pm-note [value=blue]")`).Keys(kb.Escape)
	b.Until(painted("blue") + isPassage).Until(`!document.querySelector(":popover-open")`)
	b.Click(painted("blue") + "[0]").Reach("Remove").Keys(kb.Enter).Shows("is removed").Until(painted("blue") + ".length === 0")
	b.Click(`document.querySelector("#pm-message button")`).Until(painted("blue") + isPassage)

	b.Go("/workspace/notes").Press("Marked").Shows("Why <so>?").Accessible("notebook").Press("Open the work").Back()
	b.Reach("Show").Press("Open").Until(inView(painted("passage") + "[0]"))

	selectWords(b.Go(issue+"/texts/c002"), "article p", "article p").Keys(kb.Tab).Reach("Highlight in pink").Keys(kb.Enter).Until(painted("pink") + ".length === 1")
}

func comingBack(_ *testing.T, admin servertest.Client, b *browsertest.Tab) {
	for name, head := range map[string]string{"Level": "", "Upright again": `<style>html { writing-mode: vertical-rl }</style>`} {
		lines := strings.Repeat("<p>山路を登りながら、こう考えた。</p>", 100)
		book := chapters(name, "<p>序</p>", lines+`<p id="here">智に働けば角が立つ。</p>`+lines, "<p>跋</p>")
		book.Spine[1] = epubtest.Item{Title: "Two", Head: head, Body: book.Spine[1].Body}
		front, there := publish(admin, book), inView(`document.getElementById("here")`)
		b.Go(front + ":2").Until(`history.state`).Until(`here.scrollIntoView() ?? true`).Until(`history.state.offset > 1400`)
		b.Reload().Until(there).Go(front + ":3").Back().Until(there)
		b.Go(front).Phone().Shows("Continue reading").Press("Continue reading").Until(there).Desktop()
	}
}

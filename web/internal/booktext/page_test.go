package booktext_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/css"

	"pressmark/internal/format/markup"
	"pressmark/web/internal/booktext"
)

func fit(t *testing.T, sheet, body string) booktext.Page {
	t.Helper()
	page, err := booktext.Embed([]byte(`<html xmlns="http://www.w3.org/1999/xhtml"><head><link rel="stylesheet" href="/resources/a"/></head><body>`+body+`</body></html>`), booktext.Options{
		Title: "Neaps", Classes: markup.NewNames("site"), Link: func(address string) string { return address + "/in-book" },
		Sheet: func(string) ([]byte, error) { return []byte(sheet), nil },
	})
	require.NoError(t, err)
	return page
}

func TestSheetsFollowThePage(t *testing.T) {
	for sheet, want := range map[string]string{
		`body > .site, #pm-main { margin: 0 }`:        `pm-body > .book-site, #book-pm-main {margin:0;}`,
		`[epub|type~="z"] { -epub-hyphens: auto }`:    `data-epub-type~="z"] {hyphens:auto;}`,
		`p { font-size: 12pt }`:                       `font-size:calc(var(--pm-size) * 1.000)`,
		`p { color: black }`:                          `color:light-dark(black, `,
		`body { background: #FFF }`:                   `background:var(--paper);`,
		`body { background: rgb(255, 255, 255) }`:     `background:var(--paper);`,
		`@font-face { font-family: Georgia }`:         `font-family:"book-`,
		`@import "/resources/a"; p { margin: 0 }`:     `p {margin:0;}`,
		`@page { margin: 0 } @media print { p { } } `: "@scope (pm-html) {\n@media print",
	} {
		assert.Contains(t, string(fit(t, sheet, "").Style), want)
	}
	assert.Equal(t, "vertical-rl", fit(t, `html { -epub-writing-mode: vertical-rl }`, "").Flow)
	assert.Empty(t, fit(t, `p { writing-mode: vertical-rl }`, "").Flow)
}

func TestThePageCannotPassForTheSite(t *testing.T) {
	page := string(fit(t, "", `<p id="pm-main" class="site own"><a href="/contents/x#pm-main">a</a><img src="https://elsewhere.example/i.png" alt="far"/></p>`).HTML)
	for _, want := range []string{"<h1>Neaps</h1>", `id="book-pm-main"`, `class="book-site own"`, `href="/contents/x/in-book#book-pm-main"`, `i.png">far</a>`} {
		assert.Contains(t, page, want)
	}
	assert.Equal(t, `<em>Neaps</em> <span>up</span>`, string(booktext.Title(`<em style="position:fixed">Neaps</em> <a href="/x">up</a>`)))
}

func TestNoSheetLeavesItsScope(t *testing.T) {
	pieces := strings.Fields(`{ } { } ( ) [ ] " ' \ /* */ / * ; : , p{color:red} url( @media @supports </style> < ! a color:`)
	random, scoped := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		sheet := "p{margin:0}"
		for range 12 {
			sheet += pieces[random.IntN(len(pieces))] + []string{"", "", " ", "\n"}[random.IntN(4)]
		}
		confined, depth, closings := string(fit(t, sheet, "").Style), 0, 0
		require.NotContains(t, confined, "</", sheet)
		lexer := css.NewLexer(parse.NewInputString(confined))
		for kind, _ := lexer.Next(); kind != css.ErrorToken; kind, _ = lexer.Next() {
			if depth += map[css.TokenType]int{css.LeftBraceToken: 1, css.RightBraceToken: -1}[kind]; kind == css.RightBraceToken && depth <= 0 {
				closings++
			}
		}
		require.Equal(t, [2]int{0, 1}, [2]int{depth, closings}, "%q became %q", sheet, confined)
		scoped += strings.Count(confined, "color:")
	}
	assert.Positive(t, scoped, "some of the random rules are kept")
}

func TestAPageOpensHoweverDeepTheLimitLetItBe(t *testing.T) {
	page := fit(t, "", strings.Repeat("<div>", 600)+"the floor"+strings.Repeat("</div>", 600))
	assert.Contains(t, fmt.Sprint(page), "the floor")
}

package public

import (
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

// piece is a constituent in a list.
type piece struct {
	Title, URL, Class string
	Depth             int
	Names, Pages      []link
}

func pieceOf(c tei.Constituent) piece {
	p := piece{Title: c.Title.Display(), Depth: c.Depth}
	if c.Class != "TextContent" {
		p.Class = inWords(c.Class)
	}
	for _, name := range tei.Bylines(c.Names) {
		p.Names = append(p.Names, link{URL: contributorPage(name), Label: name})
	}
	return p
}

func pieceIn(issue periodicals.Work) func(tei.Constituent) piece {
	return func(c tei.Constituent) piece {
		p := pieceOf(c)
		p.URL = wire.ConstituentPage(issue.ID, c.ID)
		for _, run := range c.Pages {
			label := "p. " + strconv.Itoa(run[0])
			if run[1] > run[0] {
				label = "p" + label + "–" + strconv.Itoa(run[1])
			}
			p.Pages = append(p.Pages, link{URL: leafAddress(wire.IssuePage(issue.ID), run[0]), Label: label})
		}
		return p
	}
}

type constituentText struct {
	piece
	Issue          link
	Language       string
	Text           template.HTML
	Parts          []piece
	Sheets         []card
	Previous, Next *piece
}

func (s *Site) constituent(r *http.Request) (layout.View, error) {
	issue, err := s.openIssue(r)
	if err != nil {
		return layout.View{}, err
	}
	i := slices.IndexFunc(issue.constituents, func(c tei.Constituent) bool { return c.ID == httpkit.Var(r, "constituent") })
	if i < 0 {
		return layout.View{}, fault.New(fault.NotFound, "This issue has no such piece.")
	}
	page := issue.constituentAt(i)
	texts, err := s.Periodicals.Pieces(r.Context(), callerOf(r), []periodicals.Place{{Work: issue.UUID, Position: i}})
	page.Text = paragraphs(strings.Join(httpkit.Each(texts, func(p periodicals.Piece) string { return p.Text }), "\n"), issue.Query, page.Language)
	return view("constituent", page.Title+" · "+issue.Self.Label, page), err
}

func (issue openIssue) constituentAt(i int) *constituentText {
	c, pieces := issue.constituents[i], httpkit.Each(issue.constituents, pieceIn(issue.Work))
	page := &constituentText{piece: pieces[i], Issue: issue.Self, Language: onlyOne(c.Languages)}
	for _, number := range c.PagesUpTo(len(issue.pages)) {
		if number >= 1 && issue.pages[number-1].Scan != "" {
			page.Sheets = append(page.Sheets, issue.sheet(number))
		}
	}
	for j := i + 1; j < len(pieces) && pieces[j].Depth > c.Depth; j++ {
		page.Parts = append(page.Parts, pieces[j])
	}
	if i > 0 {
		page.Previous = &pieces[i-1]
	}
	if i+1 < len(pieces) {
		page.Next = &pieces[i+1]
	}
	return page
}

package public

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

func issueName(issue periodicals.Work) string {
	return phrase(", ", cmp.Or(issue.Title.Short(), issue.Title.Display()), issue.Part(), printedDate(issue.Start))
}

// openIssue is an issue with what all its pages need.
type openIssue struct {
	periodicals.Work
	Self         link
	constituents []tei.Constituent
	pages        []periodicals.Page
	HasText      bool
	Query        string
}

func (s *Site) openIssue(r *http.Request) (issue openIssue, err error) {
	if issue.Work, err = s.periodical(r, true); err != nil {
		return issue, err
	}
	issue.Self = link{URL: wire.IssuePage(issue.ID), Label: issueName(issue.Work)}
	if issue.Query, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return issue, err
	}
	if issue.constituents, err = s.Periodicals.Constituents(r.Context(), issue.Work); err != nil {
		return issue, err
	}
	issue.pages, issue.HasText, err = s.Periodicals.Pages(r.Context(), issue.Work)
	return issue, err
}

func (issue openIssue) sheet(number int) card {
	return card{URL: leafAddress(issue.Self.URL, number), Title: strconv.Itoa(number), Cover: thumbnail(issue.pages[number-1].Scan)}
}

type issueFront struct {
	openIssue
	Cover  card
	Parent link
	Facts  facts
	Pieces []piece
	Sheets []card
	Hits   []hit
	Pager  *layout.Pager
}

func (s *Site) issue(r *http.Request) (layout.View, error) {
	issue, err := s.openIssue(r)
	if err != nil {
		return layout.View{}, err
	}
	page := &issueFront{openIssue: issue, Cover: issue.sheet(1), Facts: publishedFacts(issue.Work, "manifest"), Pieces: httpkit.Each(issue.constituents, pieceIn(issue.Work))}
	page.Cover.Title = cmp.Or(printedDate(issue.Start), issue.Label())
	for i, p := range issue.pages {
		if p.Scan != "" {
			page.Sheets = append(page.Sheets, issue.sheet(i+1))
		}
	}
	magazine, _, err := locate.Periodical(r.Context(), s.Periodicals, issue.Magazine)
	if err == nil {
		page.Parent = link{URL: wire.MagazinePage(magazine.ID), Label: magazine.Title.Display()}
	}
	if err = httpkit.UnlessRefused(err); err == nil && issue.Query != "" {
		err = s.findInIssue(r, page)
	}
	return view("issue", issue.Self.Label, page), err
}

func (s *Site) findInIssue(r *http.Request, page *issueFront) error {
	found, err := s.Periodicals.Search(r.Context(), page.Work, page.Query)
	page.Pager = layout.PagerOf(r, hitsOnPage)
	page.Hits = httpkit.Each(layout.OnPage(page.Pager, found), func(h periodicals.Hit) hit {
		return hit{
			URL: leafAddress(page.Self.URL, h.Page) + withValue("?q=")(page.Query), Title: escaped("Page " + strconv.Itoa(h.Page)),
			Snippet: escaped(h.Before) + "<mark>" + escaped(h.Match) + "</mark>" + escaped(h.After),
		}
	})
	return err
}

func (s *Site) issuePage(r *http.Request) (layout.View, error) {
	issue, err := s.openIssue(r)
	if err != nil {
		return layout.View{}, err
	}
	v, err := s.viewerOf(r, issue.Self, len(issue.pages))
	if err != nil {
		return layout.View{}, err
	}
	v.show(issue.pages[v.Number-1].Scan, issue.pages[v.Number-1].Size)
	v.Language = onlyOne(issue.Languages)
	for _, c := range issue.constituents {
		if slices.Contains(c.PagesUpTo(v.Last), v.Number) {
			v.Holds = append(v.Holds, link{URL: wire.ConstituentPage(issue.ID, c.ID), Label: c.Title.Display()})
		}
	}
	text, err := s.Periodicals.PageText(r.Context(), issue.Work, v.Number)
	if v.Text = paragraphs(text, issue.Query, v.Language); err != nil || issue.Query == "" {
		return v.view(), err
	}
	found, err := s.Periodicals.Search(r.Context(), issue.Work, issue.Query)
	v.mark(found)
	return v.view(), err
}

func onlyOne(languages []string) string {
	if len(languages) != 1 {
		return ""
	}
	return languages[0]
}

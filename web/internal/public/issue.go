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
	return joinNonEmpty(", ", cmp.Or(issue.Title.Short(), issue.Title.Display()), issue.Part(), printedDate(issue.Start))
}

// loadedIssue is an issue with the data that all its pages need.
type loadedIssue struct {
	periodicals.Work
	Self         link
	constituents []tei.Constituent
	pages        []periodicals.Page
	HasText      bool
	Query        string
}

func (s *Site) loadIssue(r *http.Request) (issue loadedIssue, err error) {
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

func (issue loadedIssue) thumbnail(number int) shelfItem {
	return shelfItem{URL: scanPageURL(issue.Self.URL, number), Title: strconv.Itoa(number), Cover: thumbnail(issue.pages[number-1].Scan)}
}

type issueFront struct {
	loadedIssue
	Cover        shelfItem
	Parent       link
	Facts        facts
	Constituents []constituentRow
	Thumbnails   []shelfItem
	Hits         []hit
	Pager        *layout.Pager
}

func (s *Site) issue(r *http.Request, issue loadedIssue) (layout.View, error) {
	page := &issueFront{loadedIssue: issue, Cover: issue.thumbnail(1), Facts: publishedFacts(issue.Work, "manifest"), Constituents: httpkit.Each(issue.constituents, constituentRowIn(issue.Work))}
	page.Cover.Title = cmp.Or(printedDate(issue.Start), issue.Label())
	for i, p := range issue.pages {
		if p.Scan != "" {
			page.Thumbnails = append(page.Thumbnails, issue.thumbnail(i+1))
		}
	}
	magazine, _, err := locate.Periodical(r.Context(), s.Periodicals, issue.Magazine)
	if err == nil {
		page.Parent = link{URL: wire.MagazinePage(magazine.ID), Label: magazine.Title.Display()}
	}
	if err = httpkit.UnlessRefused(err); err == nil && issue.Query != "" {
		err = s.findInIssue(r, page)
	}
	return view("issue", issue.Self.Label, page).About(issue.UUID).Shows(issue.UUID, s.citePeriodical(r, issue.Work)), err
}

func (s *Site) findInIssue(r *http.Request, page *issueFront) error {
	found, err := s.Periodicals.Search(r.Context(), page.Work, page.Query)
	page.Pager = layout.PagerOf(r, hitsOnPage)
	page.Hits = httpkit.Each(layout.OnPage(page.Pager, found), func(h periodicals.Hit) hit {
		return hit{
			URL: atHit(scanPageURL(page.Self.URL, h.Page), page.Query, h), Title: escaped("Page " + strconv.Itoa(h.Page)),
			Snippet: escaped(h.Before) + "<mark>" + escaped(h.Match) + "</mark>" + escaped(h.After),
		}
	})
	return err
}

func (s *Site) issuePage(r *http.Request, issue loadedIssue) (layout.View, error) {
	v, err := s.viewerOf(r, issue.Self, len(issue.pages))
	if err != nil {
		return layout.View{}, err
	}
	v.show(issue.pages[v.Number-1].Scan, issue.pages[v.Number-1].Size)
	v.Language = soleLanguage(issue.Languages)
	for _, c := range issue.constituents {
		if slices.Contains(c.PagesUpTo(v.Last), v.Number) {
			v.Contains = append(v.Contains, link{URL: wire.ConstituentPage(issue.ID, c.ID), Label: c.Title.Display()})
		}
	}
	text, err := s.Periodicals.PageText(r.Context(), issue.Work, v.Number)
	if v.Text = paragraphs(text, issue.Query, v.Language); err != nil || issue.Query == "" {
		return v.view().Shows(issue.UUID, nil), err
	}
	found, err := s.Periodicals.Search(r.Context(), issue.Work, issue.Query)
	v.mark(found)
	v.openAtHit(r, text, found)
	return v.view().Shows(issue.UUID, nil), err
}

func soleLanguage(languages []string) string {
	if len(languages) != 1 {
		return ""
	}
	return languages[0]
}

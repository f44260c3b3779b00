package public

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"pressmark/domain/access"
	"pressmark/domain/imprint"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const issuesOnPage = 60

func (s *Site) magazineShelf(ctx context.Context) ([]shelfItem, error) {
	caller := access.CallerOf(ctx)
	magazines, err := s.Periodicals.Magazines(ctx, caller)
	if err != nil || len(magazines) == 0 {
		return nil, err
	}
	runs, err := s.Periodicals.Runs(ctx, caller)
	items := httpkit.Each(magazines, func(m periodicals.Work) shelfItem {
		return shelfItem{
			URL: wire.MagazinePage(m.ID), Title: cmp.Or(m.Title.Short(), m.Title.Display()), Cover: thumbnail(runs[m.ID].Cover),
			Byline: joinNonEmpty(" · ", m.Place, layout.Count(runs[m.ID].Issues, "issue")),
		}
	})
	alphabet := collate.New(language.Und)
	slices.SortStableFunc(items, func(a, b shelfItem) int { return alphabet.CompareString(a.Title, b.Title) })
	return items, err
}

func (s *Site) magazines(r *http.Request) (layout.View, error) {
	items, err := s.magazineShelf(r.Context())
	page := &shelfPage{Pager: layout.PagerOf(r, issuesOnPage)}
	page.Items = layout.OnPage(page.Pager, items)
	return view("magazines", "Magazines", page), err
}

// periodical finds the magazine or the issue that the address names.
func (s *Site) periodical(r *http.Request, isIssue bool) (periodicals.Work, error) {
	work, _, err := locate.Periodical(r.Context(), s.Periodicals, httpkit.Var(r, "id"))
	if err == nil && work.IsIssue != isIssue {
		err = access.Hidden.Refusal(map[bool]string{true: "issue", false: "magazine"}[isIssue])
	}
	return work, err
}

func periodicalFacts(work periodicals.Work) (f facts) {
	if work.End == work.Start {
		work.End = ""
	}
	f.add("Date", joinNonEmpty(" to ", printedDate(work.Start), printedDate(work.End)))
	f.add("Publisher", work.PrintedBy)
	f.add("Place", work.Place)
	if editors := contributorLinks(work.Editors); editors != nil {
		f = append(f, fact{"Editors", editors})
	}
	f.add("Languages", httpkit.Each(work.Languages, languageName)...)
	return f
}

// publishedFacts adds what only a served magazine or issue has.
func publishedFacts(work periodicals.Work, iiif string) facts {
	f := periodicalFacts(work)
	f.link("Licence", fixedURL(work.License.URL), work.License.FullName())
	f = append(f, fact{"More", []link{
		{URL: "/versions/" + work.UUID.String(), Label: "Versions"}, {URL: wire.RecordPage(imprint.RecordOf(work.Kind, work.UUID)), Label: "Catalogue record"},
		{URL: "/iiif/3/" + iiif + "/" + work.ID, Label: "IIIF " + iiif},
	}})
	return f
}

type magazinePage struct {
	periodicals.Work
	shelfPage
	Facts facts
}

func (s *Site) magazine(r *http.Request) (layout.View, error) {
	magazine, err := s.periodical(r, false)
	if err != nil {
		return layout.View{}, err
	}
	issues, err := s.Periodicals.Issues(r.Context(), callerOf(r), magazine.ID)
	if err != nil {
		return layout.View{}, err
	}
	page := &magazinePage{Work: magazine, shelfPage: shelfPage{Pager: layout.PagerOf(r, issuesOnPage)}, Facts: publishedFacts(magazine, "collection")}
	issues = layout.OnPage(page.Pager, issues)
	scans, err := s.Periodicals.FirstScans(r.Context(), issues)
	page.Items = httpkit.Each(issues, func(issue periodicals.Work) shelfItem {
		return shelfItem{URL: wire.IssuePage(issue.ID), Title: cmp.Or(printedDate(issue.Start), issue.Label()), Byline: issue.Part(), Cover: thumbnail(scans[issue.UUID])}
	})
	return view("magazine", magazine.Title.Display(), page).About(magazine.UUID).Shows(magazine.UUID, s.citePeriodical(r, magazine)), err
}

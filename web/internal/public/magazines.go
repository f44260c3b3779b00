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
	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const issuesOnPage = 60

func (s *Site) magazineCards(ctx context.Context) ([]card, error) {
	caller := access.CallerOf(ctx)
	magazines, err := s.Periodicals.Magazines(ctx, caller)
	if err != nil || len(magazines) == 0 {
		return nil, err
	}
	runs, err := s.Periodicals.Runs(ctx, caller)
	cards := httpkit.Each(magazines, func(m periodicals.Work) card {
		return card{
			URL: wire.MagazinePage(m.ID), Title: cmp.Or(m.Title.Short(), m.Title.Display()), Cover: thumbnail(runs[m.ID].Cover),
			Byline: phrase(" · ", m.Place, layout.Count(runs[m.ID].Issues, "issue")),
		}
	})
	alphabet := collate.New(language.Und)
	slices.SortStableFunc(cards, func(a, b card) int { return alphabet.CompareString(a.Title, b.Title) })
	return cards, err
}

func (s *Site) magazines(r *http.Request) (layout.View, error) {
	cards, err := s.magazineCards(r.Context())
	page := &shelves{Pager: layout.PagerOf(r, issuesOnPage)}
	page.Cards = layout.OnPage(page.Pager, cards)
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
	f.add("Date", phrase(" to ", printedDate(work.Start), printedDate(work.End)))
	f.add("Place", work.Place)
	f.link("Editors", contributorPage, tei.Bylines(work.Editors)...)
	f.add("Languages", httpkit.Each(work.Languages, languageName)...)
	return f
}

// publishedFacts adds what only a served magazine or issue has.
func publishedFacts(work periodicals.Work, iiif string) facts {
	f := periodicalFacts(work)
	f.link("Licence", to(work.License.URL), work.License.FullName())
	f = append(f, fact{"More", []link{
		{URL: "/versions/" + work.UUID.String(), Label: "Versions"}, {URL: wire.RecordPage(imprint.RecordOf(work.Kind, work.UUID)), Label: "Catalogue record"},
		{URL: "/iiif/3/" + iiif + "/" + work.ID, Label: "IIIF " + iiif},
	}})
	return f
}

type run struct {
	periodicals.Work
	shelves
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
	page := &run{Work: magazine, shelves: shelves{Pager: layout.PagerOf(r, issuesOnPage)}, Facts: publishedFacts(magazine, "collection")}
	issues = layout.OnPage(page.Pager, issues)
	scans, err := s.Periodicals.FirstScans(r.Context(), issues)
	page.Cards = httpkit.Each(issues, func(issue periodicals.Work) card {
		return card{URL: wire.IssuePage(issue.ID), Title: cmp.Or(printedDate(issue.Start), issue.Label()), Byline: issue.Part(), Cover: thumbnail(scans[issue.UUID])}
	})
	return view("magazine", magazine.Title.Display(), page), err
}

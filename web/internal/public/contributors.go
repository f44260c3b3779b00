package public

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/periodicals"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

func contributorPage(byline string) string { return "/contributors?name=" + url.QueryEscape(byline) }

type contributions struct {
	Name   string
	Works  int
	Issues []issueContributions
	Pager  *layout.Pager
}

type issueContributions struct {
	Issue        link
	Constituents []constituentRow
}

// contributor lists what is signed with a name, taken as one phrase.
func (s *Site) contributor(r *http.Request) (layout.View, error) {
	name, err := httpkit.Search(r, "name", s.MaxQuery)
	page := &contributions{Name: name, Pager: layout.PagerOf(r, hitsOnPage)}
	v := view("contributor", cmp.Or(name, "Contributors"), page)
	if err != nil || name == "" {
		return v, err
	}
	query := periodicals.ParseQuery(`"` + strings.ReplaceAll(fulltext.StraightenQuotes(name), `"`, " ") + `"`)
	found, err := s.Periodicals.ByByline(r.Context(), callerOf(r), query)
	for _, in := range found {
		page.Works += len(in.Constituents)
	}
	page.Issues = httpkit.Each(layout.OnPage(page.Pager, found), func(in periodicals.Contributions) issueContributions {
		return issueContributions{link{URL: wire.IssuePage(in.Issue.ID), Label: issueName(in.Issue)}, httpkit.Each(in.Constituents, func(c tei.Constituent) constituentRow {
			c.Depth = 0
			return constituentRowIn(in.Issue)(c)
		})}
	})
	return v, err
}

package public

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/http/httpkit"
	"pressmark/projections/search"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

const hitsOnPage = 20

var kindLabels = map[string]struct{ one, many string }{
	"book": {"Book", "Books"}, "page": {"Page", "Pages"}, "constituent": {"Magazine piece", "Magazine pieces"},
	"article": {"Dictionary article", "Dictionary articles"}, "record": {"Catalogue record", "Catalogue records"}, "item": {"Library title", "Library titles"},
}

// searchFacets narrow books and pages.
var searchFacets = []struct {
	name, parameter string
	key             search.Key
}{
	{"Subject", "subject", search.Subject}, {"Author", "author", search.AuthorID}, {"Keyword", "keyword", search.Keyword},
	{"Language", "language", search.Language}, {"Year", "year", search.PubYear},
}

type searchPage struct {
	Query, Kind, KindLabel string
	Asked                  bool
	Hits                   []hit
	Kinds, Chosen          []link
	Facets                 []facet
	Pager                  *layout.Pager
}

func (s *Site) search(r *http.Request) (layout.View, error) {
	page := &searchPage{Kind: httpkit.Query(r, "kind"), Pager: layout.PagerOf(r, hitsOnPage)}
	req, err := s.searchRequest(r, page)
	if err != nil {
		return layout.View{}, err
	}
	v := view("search", joinNonEmpty(" · ", page.Query, "Search"), page)
	if page.Asked = strings.TrimSpace(req.Text) != "" || len(req.Filters)+len(req.Sorts) > 0; !page.Asked {
		return v, nil
	}
	found, err := s.Finder.FindFaceted(r.Context(), callerOf(r), req)
	if err != nil {
		return v, err
	}
	page.Pager.WithTotal(found.Total)
	page.addFacets(r, found)
	page.Hits, err = s.describeHits(r.Context(), found.Hits, req.Text)
	return v, err
}

func (s *Site) searchRequest(r *http.Request, page *searchPage) (req queries.FacetedSearch, err error) {
	if page.Query, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return req, err
	}
	if page.KindLabel = strings.ToLower(kindLabels[page.Kind].many); page.Kind != "" && page.KindLabel == "" {
		return req, queries.CheckKinds(page.Kind)
	}
	req = queries.FacetedSearch{Kind: page.Kind, Offset: page.Pager.Offset(), Limit: hitsOnPage}
	req.Text, req.Filters, req.Sorts = queries.SplitFilters(page.Query)
	for _, f := range searchFacets {
		if value := httpkit.Query(r, f.parameter); value != "" {
			req.Filters = append(req.Filters, search.Filter{Key: f.key, Value: value})
			page.Chosen = append(page.Chosen, toggle(r, f.parameter, value, f.name+": "+value, 0))
		}
	}
	return req, nil
}

// addFacets offers the kinds and the commonest values among the hits.
func (page *searchPage) addFacets(r *http.Request, found queries.Results) {
	page.Kinds = []link{toggle(r, "kind", "", "All", 0)}
	for _, kind := range queries.FindKinds() {
		if n := found.Kinds[kind]; n > 0 || kind == page.Kind {
			page.Kinds[0].Count += n
			page.Kinds = append(page.Kinds, toggle(r, "kind", kind, kindLabels[kind].many, n))
		}
	}
	const mostValues = 8
	for _, f := range searchFacets {
		counts := found.Facets[f.key]
		slices.SortFunc(counts, func(a, b search.Count) int { return cmp.Or(b.Hits-a.Hits, strings.Compare(a.Value, b.Value)) })
		links := httpkit.Each(counts[:min(len(counts), mostValues)], func(c search.Count) link {
			if f.key == search.Language {
				c.Label = languageName(c.Value)
			}
			return toggle(r, f.parameter, c.Value, c.Label, c.Hits)
		})
		if len(links) > 0 {
			page.Facets = append(page.Facets, facet{f.name, links})
		}
	}
}

// describeHits opens a page inside its book, at the first of the words.
func (s *Site) describeHits(ctx context.Context, found []queries.Hit, words string) ([]hit, error) {
	homes, err := s.Works.Archive.Homes(ctx, httpkit.Each(found, func(h queries.Hit) uuid.UUID { return h.Work.UUID }))
	return httpkit.Each(found, func(h queries.Hit) hit {
		if home, has := homes[h.Work.UUID]; has && canSee(ctx, home.Book.Standing) {
			h.In, h.URL = home.Title, "/contents/"+home.Book.UUID.String()+"@"+home.Book.Latest.String()+":"+h.Work.UUID.String()
		}
		switch h.Kind {
		case "page", "constituent":
			h.URL += firstMatchSuffix(words)
		case "item":
			if h.Page > 0 {
				h.URL, h.In = h.URL+firstMatchSuffix(words), "page "+strconv.Itoa(h.Page)
			}
		case "record":
			h.URL, h.In = wire.RecordPage(h.Record), joinNonEmpty(", ", typeName(h.Record.Type()), h.Record.QName())
			return hit{URL: h.URL, Place: kindLabels[h.Kind].one + " · " + h.In, Title: template.HTML(h.Snippet)}
		}
		return hit{URL: h.URL, Place: joinNonEmpty(" · ", kindLabels[h.Kind].one, h.In), Title: escaped(h.Title), Snippet: template.HTML(h.Snippet)}
	}), err
}

// firstMatchSuffix ends the address of a page on which words are to be marked.
func firstMatchSuffix(words string) string {
	if words == "" {
		return ""
	}
	return "?q=" + url.QueryEscape(words) + "#" + booktext.FirstMatch
}

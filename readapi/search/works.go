package search

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

const defaultPerPage = 20

// Reply is the answer of /search.
type Reply struct {
	Query   Echo    `json:"query"`
	Results Results `json:"results"`
}

// Echo is the query as it was understood.
type Echo struct {
	Limits  []Limit  `json:"limits"`
	Sort    []string `json:"sort,omitzero"`
	Page    int      `json:"page"`
	PerPage int      `json:"per_page"`
}

// Limit is a term or a filter.
type Limit struct {
	Tag   string `json:"tag"`
	Value string `json:"value"`
	Index *int   `json:"index,omitempty"` // of an author, in Auxiliary.Authors
}

// Results is one page of hits, with counts over all of them.
type Results struct {
	Total     int        `json:"total"`
	Items     []Item     `json:"items"`
	Limits    []Facet    `json:"limits"`
	Auxiliary *Auxiliary `json:"auxiliary,omitempty"`
}

// Item is a hit. Its title and snippets may be inserted as HTML.
type Item struct {
	ID             ident.Ident `json:"id"`
	MediaType      string      `json:"mediaType"`
	Title          string      `json:"title"`
	Authors        []AuthorRef `json:"authors"`
	Keywords       []string    `json:"keywords"`
	SummarySnippet *string     `json:"summarySnippet"`
	BodySnippet    *string     `json:"bodySnippet"`
	PubDate        string      `json:"pubDate"`
	Weight         float64     `json:"weight"`
}

// AuthorRef points into Auxiliary.Authors.
type AuthorRef struct {
	ID    string `json:"id"`
	Index int    `json:"index"`
}

// Auxiliary describes what items and facets refer to.
type Auxiliary struct {
	Authors []Author   `json:"authors"`
	Types   []TypeName `json:"types"`
}

// TypeName is what people call a media type.
type TypeName struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

var typeNames = []TypeName{{wire.MediaType(content.Book), "Book"}, {wire.MediaType(content.Page), "Page"}}

func (s *Server) getSearch(w http.ResponseWriter, r *http.Request) error {
	reply, err := s.Search(r)
	if err != nil {
		return err
	}
	s.locator.Site.Cache(w, scopeOf(r) == access.Scope{}, locate.Brief)
	return httpkit.SendJSON(w, r, reply)
}

func scopeOf(r *http.Request) access.Scope { return access.ScopeOf(access.CallerOf(r.Context())) }

// Search answers the parameters of /search, as far as the caller may see.
func (s *Server) Search(r *http.Request) (Reply, error) {
	text, err := httpkit.Search(r, "q", s.limits.QueryLength)
	if err != nil {
		return Reply{}, err
	}
	window := httpkit.PageOf(r, min(httpkit.Number(r, "per_page", 1, defaultPerPage), s.limits.PerPage))
	echo := Echo{Limits: []Limit{}, Page: window.Page(), PerPage: window.Limit}
	q := parse(text)
	if q.empty() {
		return Reply{Query: echo, Results: Results{Items: []Item{}, Limits: []Facet{}}}, nil
	}
	q.Mode, q.Scope, q.Mark = modeOf(httpkit.Query(r, "t")), scopeOf(r), fulltext.Tag{Name: "b"}
	q.Offset, q.Limit = window.Offset, window.Limit
	return s.answer(r.Context(), q, echo)
}

func (s *Server) answer(ctx context.Context, q request, echo Echo) (Reply, error) {
	found, err := s.reader.Search(ctx, q.Query)
	if err != nil {
		return Reply{}, err
	}
	facets := facetsOf(found.Facets)
	authors, err := s.authorsOf(ctx, q, found)
	if err != nil {
		return Reply{}, err
	}
	echo.Sort = httpkit.List(q.sorts)
	for _, it := range slices.Concat(q.terms, q.filters) {
		echo.Limits = append(echo.Limits, Limit{Tag: it.Key, Value: it.Value, Index: authors.indexFor(it.Key, it.Value)})
	}
	for _, facet := range facets {
		for i, v := range facet.Values {
			facet.Values[i].Index = authors.indexFor(facet.Tag, v.Value)
		}
	}
	results := Results{Total: found.Total, Items: []Item{}, Limits: facets, Auxiliary: &Auxiliary{Authors: authors, Types: typeNames}}
	for _, item := range found.Items {
		results.Items = append(results.Items, itemOf(item, authors))
	}
	return Reply{Query: echo, Results: results}, nil
}

func itemOf(found search.Item, authors authorList) Item {
	item := Item{
		ID: found.Ident, MediaType: wire.MediaType(found.Kind), Title: wire.Title(found.Title), Authors: []AuthorRef{},
		Keywords: httpkit.List(found.Keywords), PubDate: wire.Time(found.Revised), Weight: found.Weight,
		SummarySnippet: httpkit.OrNull(found.SummarySnippet), BodySnippet: httpkit.OrNull(found.BodySnippet),
	}
	for _, person := range found.Authors {
		item.Authors = append(item.Authors, AuthorRef{ID: person.ID(), Index: authors.index(person.ID())})
	}
	return item
}

// request is a query as understood: what to search for, and what to echo.
type request struct {
	search.Query
	terms, filters []queries.Clause
	sorts          []string
	dropped        bool // it had a filter that is unknown or invalid
}

func parse(text string) (r request) {
	for _, it := range queries.Clauses(text) {
		switch it.Key {
		case queries.TextKey:
			r.addTerm(it)
		case queries.SortKey:
			if sort, known := it.Sort(); known {
				r.Sorts, r.sorts = append(r.Sorts, sort), append(r.sorts, it.Value)
			}
		default:
			r.addFilter(it)
		}
	}
	r.Terms = fulltext.Distinct(r.Terms)
	return r
}

func (r *request) empty() bool { return len(r.terms) == 0 && len(r.filters) == 0 && !r.dropped }

func (r *request) addTerm(it queries.Clause) {
	if pattern := fulltext.Phrase(it.Value); len(pattern.Slots) > 0 && !fulltext.IsStopWord(it.Value) {
		r.Terms, r.terms = append(r.Terms, pattern), append(r.terms, it)
	}
}

// addFilter echoes a repeated key, though only subjects and keywords add up.
func (r *request) addFilter(it queries.Clause) {
	filter, valid := it.Filter()
	if !valid {
		r.dropped = true
		return
	}
	repeated := slices.ContainsFunc(r.Filters, func(f search.Filter) bool { return f.Key == filter.Key })
	if !repeated || filter.Key == search.Subject || filter.Key == search.Keyword {
		r.Filters = append(r.Filters, filter)
	}
	r.filters = append(r.filters, it)
}

func modeOf(t string) search.Mode {
	switch strings.ToUpper(t) {
	case "AND":
		return search.All
	case "OR":
		return search.Any
	}
	return search.AllKnown
}

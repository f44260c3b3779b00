package search

import (
	"context"
	"net/http"
	"slices"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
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

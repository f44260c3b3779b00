// Package find serves the one search over books, pages, magazine constituents,
// dictionary articles, catalogue records and library items.
package find

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
	"pressmark/projections/dictionaries"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/msalt"
)

const usualPage = 20

// kinds is in the order in which they take turns.
var kinds = []string{"book", "page", "constituent", "article", "record", "item"}

// Server holds the route.
type Server struct {
	Works        *search.Reader
	Periodicals  periodicals.Reader
	Dictionaries *msalt.Server
	Records      catalog.Reader
	Library      library.Reader
	Site         httpkit.Site

	MaxQuery, MaxResults int
}

type reply struct {
	Total  int                `json:"total"`
	Items  []Hit              `json:"items"`
	Facets map[string][]count `json:"facets"`
	Next   *string            `json:"next"`
}

// Hit is one result.
type Hit struct {
	Kind    string `json:"kind"`
	Title   string `json:"title"`        // plain text
	In      string `json:"in,omitempty"` // the issue or dictionary that holds it
	URL     string `json:"url"`
	Snippet string `json:"snippet"` // XHTML

	Work   ident.Ident `json:"-"` // of a book or page
	Record record.ID   `json:"-"` // the resource that has the label
}

type count struct {
	Value string `json:"value"`
	Count int    `json:"count"`
}

type request struct {
	query
	kinds []string
	httpkit.Window
}

// Register adds the route.
func (s *Server) Register(r *httpkit.Router) { r.Get("/find", s.getFind) }

func (s *Server) getFind(w http.ResponseWriter, r *http.Request) error {
	req, err := s.read(r)
	if err != nil {
		return err
	}
	var found reply
	// The whole search runs again if a dictionary is replaced under it.
	err = s.Dictionaries.Visible(r.Context(), func(visible []*dictionaries.Dictionary, _ bool) (err error) {
		found, err = s.answer(r.Context(), req, visible)
		return err
	})
	if err != nil {
		return err
	}
	s.link(r, req, &found)
	s.Site.Cache(w, !req.caller.Known(), locate.Brief)
	return httpkit.SendJSON(w, r, found)
}

func (s *Server) read(r *http.Request) (req request, err error) {
	text, err := httpkit.Search(r, "q", s.MaxQuery)
	if err != nil {
		return req, err
	}
	req = request{query: parse(text, access.CallerOf(r.Context()))}
	if req.Window, err = httpkit.WindowOf(r, usualPage, s.MaxResults); err != nil {
		return req, err
	}
	req.kinds = strings.Fields(strings.ToLower(strings.ReplaceAll(strings.Join(r.URL.Query()["kind"], " "), ",", " ")))
	for _, kind := range req.kinds {
		if !slices.Contains(kinds, kind) {
			return req, fault.New(fault.Invalid, "There is no kind %.40q. The kinds are %s.", kind, strings.Join(kinds, ", "))
		}
	}
	return req, nil
}

// answer counts every kind, so that the facet shows what a filter leaves out.
func (s *Server) answer(ctx context.Context, req request, visible []*dictionaries.Dictionary) (found reply, err error) {
	piles, err := s.piles(ctx, req.query, visible)
	if err != nil {
		return found, err
	}
	counts := []count{}
	for i, p := range piles {
		if p.total > 0 {
			counts = append(counts, count{kinds[i], p.total})
		}
		if len(req.kinds) > 0 && !slices.Contains(req.kinds, kinds[i]) {
			piles[i] = pile{}
		}
		found.Total += piles[i].total
	}
	found.Facets = map[string][]count{"kind": counts}
	found.Items, err = merge(ctx, piles, req.Offset, req.Limit)
	return found, err
}

func (s *Server) link(r *http.Request, req request, found *reply) {
	for i := range found.Items {
		found.Items[i].URL = s.Site.URL(r, found.Items[i].URL)
	}
	if req.Limit < found.Total-req.Offset {
		next := r.URL.Query()
		next.Set("offset", strconv.Itoa(req.Offset+req.Limit))
		found.Next = httpkit.OrNull(s.Site.URL(r, "/find?"+next.Encode()))
	}
}

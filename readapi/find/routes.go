// Package find serves the one search over books, pages, magazine constituents,
// dictionary articles, catalogue records and library items.
package find

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/msalt"
	"pressmark/readapi/queries"
)

const defaultLimit = 20

// Server holds the route.
type Server struct {
	Works        *search.Reader
	Periodicals  periodicals.Reader
	Dictionaries *msalt.Server
	Records      catalog.Reader
	Library      library.Reader
	Volumes      queries.Volumes
	Site         httpkit.Site

	MaxQuery, MaxResults int
}

type reply struct {
	Total  int                `json:"total"`
	Items  []queries.Hit      `json:"items"`
	Facets map[string][]count `json:"facets"`
	Next   *string            `json:"next"`
}

type count struct {
	Value string `json:"value"`
	Count int    `json:"count"`
}

// Register adds the route.
func (s *Server) Register(r *httpkit.Router) { r.Get("/find", s.getFind) }

func (s *Server) finder() queries.Finder {
	return queries.Finder{
		Works: s.Works, Periodicals: s.Periodicals, Dictionaries: queries.Dictionaries{Reader: s.Dictionaries.Reader}, Records: s.Records, Library: s.Library,
		Volumes: s.Volumes,
	}
}

func (s *Server) getFind(w http.ResponseWriter, r *http.Request) error {
	caller, parameters := access.CallerOf(r.Context()), r.URL.Query()
	text, textErr := httpkit.Search(r, "q", s.MaxQuery)
	window, windowErr := httpkit.WindowOf(r, defaultLimit, s.MaxResults)
	kinds := strings.Fields(strings.ToLower(strings.ReplaceAll(strings.Join(parameters["kind"], " "), ",", " ")))
	if err := cmp.Or(textErr, windowErr, queries.CheckKinds(kinds...)); err != nil {
		return err
	}
	found, err := s.finder().Find(r.Context(), caller, text, kinds, window.Offset, window.Limit)
	if err != nil {
		return err
	}
	answer := s.replyOf(r, found)
	if window.Limit < found.Total-window.Offset {
		parameters.Set("offset", strconv.Itoa(window.Offset+window.Limit))
		answer.Next = new(s.Site.URL(r, "/find?"+parameters.Encode()))
	}
	s.Site.Cache(w, !caller.Known(), locate.Brief)
	return httpkit.SendJSON(w, r, answer)
}

func (s *Server) replyOf(r *http.Request, found queries.Results) reply {
	for i, hit := range found.Hits {
		if found.Hits[i].URL = s.Site.URL(r, hit.URL); hit.Passage != "" {
			found.Hits[i].Passage = s.Site.ReaderURL(r, hit.Passage)
		}
	}
	counts := []count{}
	for _, kind := range queries.FindKinds() {
		if found.Kinds[kind] > 0 {
			counts = append(counts, count{kind, found.Kinds[kind]})
		}
	}
	return reply{Total: found.Total, Items: found.Hits, Facets: map[string][]count{"kind": counts}}
}

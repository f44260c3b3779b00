// Package msalt serves each dictionary by the M-SALT API, and searches them all.
package msalt

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

const (
	defaultLimit = 100
	maxName      = 80
)

// Server holds the routes.
type Server struct {
	Reader *dictionaries.Reader
	Site   httpkit.Site
	// Default is the siglum of the dictionary at /v1; empty for the first one published.
	Default string
	// Scheme is that of Sanskrit and Pāli in replies; empty for ISO 15919.
	Scheme     translit.Scheme
	MaxQuery   int
	MaxResults int
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	r.Get("/dictionaries", s.getAll)
	for _, base := range []string{"/dictionaries/{siglum}/v1", "/v1"} {
		r.Get(base+"/headwords", s.handler(s.headwords))
		r.Get(base+"/headwords/{id}", s.handler(s.headword))
		r.Get(base+"/headwords/{id}/context", s.handler(s.context))
		r.Get(base+"/articles", s.handler(s.articles))
		r.Get(base+"/articles/{id}", s.handler(s.article))
		r.Get(base+"/articles/{id}/formats", s.handler(s.formats))
		r.Get(base+"/articles/{id}/headwords", s.handler(s.articleHeadwords))
		r.Get(base, s.handler(s.info))
		r.Get(base+"/", s.handler(s.info))
	}
	r.Get("/dictionaries/{siglum}/articles/{id}/tei", s.getTEI)
}

// With runs read on the dictionary that the address names, if the caller may see it.
func (s *Server) With(r *http.Request, read func(d *dictionaries.Dictionary, public bool) error) error {
	return queries.Dictionaries{Reader: s.Reader}.Named(r.Context(), access.CallerOf(r.Context()), cmp.Or(httpkit.Var(r, "siglum"), s.Default), read)
}

func (s *Server) handler(describe func(*http.Request, *dictionaries.Dictionary) (any, error)) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return s.With(r, func(d *dictionaries.Dictionary, public bool) error {
			reply, err := describe(r, d)
			if err != nil {
				return err
			}
			s.Site.Cache(w, public, locate.Brief)
			if encoded, ok := reply.(headwordList); ok {
				httpkit.NewEntity("application/json", encoded).Send(w, r)
				return nil
			}
			return httpkit.SendJSON(w, r, reply)
		})
	}
}

// articleCSS has flat rules with one selector each, as the client demands.
const articleCSS = `span.gram { font-style: italic }
span.source { font-size: smaller }
span.note { font-size: smaller }
span.usage { font-style: italic }
div.subentry { margin: 0.3em 0 0 1em }`

func (s *Server) info(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	name := []rune(d.Metadata.Title)
	if len(name) > maxName {
		name = append(name[:maxName-1], '…')
	}
	var languages []string
	for _, scheme := range translit.Schemes() {
		languages = append(languages, d.Language.Tag(scheme))
	}
	return map[string]any{
		"short_name": d.Siglum, "name": string(name), "main_page_url": s.Site.ReaderURL(r, wire.DictionaryPage(d.Siglum)),
		"css": articleCSS, "supported_langs_query": slices.Compact(languages),
	}, nil
}

// windowOf differs from httpkit.WindowOf as M-SALT does: it refuses a malformed value, and lowers a high limit.
func (s *Server) windowOf(query url.Values) (w httpkit.Window, err error) {
	count := func(name string, fallback int) int {
		if !query.Has(name) {
			return fallback
		}
		n, malformed := strconv.ParseUint(strings.TrimSpace(query.Get(name)), 10, 31)
		if malformed != nil && !errors.Is(malformed, strconv.ErrRange) {
			err = fault.New(fault.Invalid, "'%s' must be a whole number from 0, not %q.", name, query.Get(name))
		}
		return int(n)
	}
	w = httpkit.Window{Offset: count("offset", 0), Limit: min(max(count("limit", defaultLimit), 1), s.MaxResults)}
	return w, err
}

type list[T any] struct {
	Data  []T `json:"data"`
	Limit int `json:"limit"`
}

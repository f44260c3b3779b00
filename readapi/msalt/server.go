// Package msalt serves each dictionary by the M-SALT API, and searches them all.
package msalt

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/locate"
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
	Default    string
	MaxQuery   int
	MaxResults int
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	r.Get("/dictionaries", s.getAll)
	for _, base := range []string{"/dictionaries/{siglum}/v1", "/v1"} {
		r.Get(base+"/headwords", s.answer(s.headwords))
		r.Get(base+"/headwords/{id}", s.answer(s.headword))
		r.Get(base+"/headwords/{id}/context", s.answer(s.context))
		r.Get(base+"/articles", s.answer(s.articles))
		r.Get(base+"/articles/{id}", s.answer(s.article))
		r.Get(base+"/articles/{id}/formats", s.answer(s.formats))
		r.Get(base+"/articles/{id}/headwords", s.answer(s.articleHeadwords))
		r.Get(base, s.answer(s.info))
		r.Get(base+"/", s.answer(s.info))
	}
	r.Get("/dictionaries/{siglum}/articles/{id}/tei", s.getTEI)
}

// With runs read on the dictionary that the address names, if the caller may see it.
func (s *Server) With(r *http.Request, read func(d *dictionaries.Dictionary, public bool) error) error {
	siglum := cmp.Or(httpkit.Var(r, "siglum"), s.Default)
	return s.Reader.With(r.Context(), func(all []*dictionaries.Dictionary) error {
		i := slices.IndexFunc(all, func(d *dictionaries.Dictionary) bool {
			return strings.EqualFold(d.Siglum, siglum) || siglum == "" && access.Decide(access.Caller{}, d.Standing).Visible()
		})
		if i < 0 {
			return access.Hidden.Refusal("dictionary")
		}
		verdict := access.Decide(access.CallerOf(r.Context()), all[i].Standing)
		if !verdict.Visible() {
			return verdict.Refusal("dictionary")
		}
		return read(all[i], verdict == access.Public)
	})
}

func (s *Server) answer(describe func(*http.Request, *dictionaries.Dictionary) (any, error)) httpkit.Handler {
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

// Home is the path of a dictionary's page, and the base of its API.
func Home(d *dictionaries.Dictionary) string {
	return "/dictionaries/" + url.PathEscape(strings.ToLower(d.Siglum)) + "/"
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
		"short_name": d.Siglum, "name": string(name), "main_page_url": s.Site.ReaderURL(r, Home(d)),
		"css": articleCSS, "supported_langs_query": languages,
	}, nil
}

// windowOf differs from httpkit.WindowOf as M-SALT does: it refuses junk, and lowers a high limit.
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

func around(ctx context.Context, d *dictionaries.Dictionary, id string, reach int) ([]dictionary.Listing, error) {
	lexicon, err := d.Lexicon(ctx)
	if err != nil {
		return nil, err
	}
	listings := lexicon.Around(id, reach)
	if listings == nil {
		return nil, fault.New(fault.NotFound, "%s has no headword %q.", d.Siglum, id)
	}
	return listings, nil
}

func (s *Server) headword(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	listings, err := around(r.Context(), d, httpkit.Var(r, "id"), 0)
	return listOf(d, listings, defaultLimit), err
}

func (s *Server) context(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	w, err := s.windowOf(r.URL.Query())
	if err != nil {
		return nil, err
	}
	listings, err := around(r.Context(), d, httpkit.Var(r, "id"), w.Limit)
	return listOf(d, listings, w.Limit), err
}

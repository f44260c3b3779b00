package msalt

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/locate"
)

const maxSuggestions = 10

// listed describes a dictionary.
type listed struct {
	Siglum    string            `json:"short_name"`
	Name      string            `json:"name"`
	URL       string            `json:"url"` // the base of its API
	ID        uuid.UUID         `json:"id"`
	Version   int               `json:"version"`
	Lang      translit.Language `json:"lang"`
	License   content.License   `json:"license"`
	Articles  int               `json:"articles"`
	Headwords int               `json:"headwords"`
}

// found is a headword, with the dictionary that its addresses are relative to.
type found struct {
	Headword
	Dictionary string `json:"dictionary"`
	BaseURL    string `json:"base_url"`
	PageURL    string `json:"page_url"`
}

// results is the answer of a search across dictionaries.
type results struct {
	Data  []found `json:"data"`
	Limit int     `json:"limit"`
	// Lang is the scheme in which the query was read.
	Lang        string   `json:"lang"`
	Suggestions []string `json:"suggestions"`
}

// Visible runs read on the dictionaries that the caller may see.
func (s *Server) Visible(ctx context.Context, read func(visible []*dictionaries.Dictionary, public bool) error) error {
	return s.Reader.With(ctx, func(all []*dictionaries.Dictionary) error {
		public := true
		visible := slices.DeleteFunc(slices.Clone(all), func(d *dictionaries.Dictionary) bool {
			verdict := access.Decide(access.CallerOf(ctx), d.Standing)
			public = public && verdict != access.Private
			return !verdict.Visible()
		})
		return read(visible, public)
	})
}

func (s *Server) getAll(w http.ResponseWriter, r *http.Request) error {
	return s.Visible(r.Context(), func(visible []*dictionaries.Dictionary, public bool) error {
		s.Site.Cache(w, public, locate.Brief)
		if !r.URL.Query().Has("q") && !r.URL.Query().Has("fulltext") {
			return httpkit.SendJSON(w, r, map[string]any{"data": s.list(r, visible)})
		}
		reply, err := s.across(r, visible)
		if err != nil {
			return err
		}
		return httpkit.SendJSON(w, r, reply)
	})
}

func (s *Server) list(r *http.Request, all []*dictionaries.Dictionary) []listed {
	described := make([]listed, len(all))
	for i, d := range all {
		described[i] = listed{d.Siglum, d.Metadata.Title, s.Site.URL(r, Home(d)), d.UUID, d.Version, d.Language, d.Metadata.License, d.Articles, d.Headwords}
	}
	return described
}

// across answers the parameters of a headword search over several dictionaries.
// With no lang it works out the scheme.
func (s *Server) across(r *http.Request, in []*dictionaries.Dictionary) (results, error) {
	q, err := s.searchOf(r)
	if err != nil {
		return results{}, err
	}
	hits, scheme, err := q.run(r.Context(), in, q.schemes()...)
	reply := results{Data: make([]found, len(hits)), Limit: q.Limit, Lang: "x-" + string(scheme), Suggestions: []string{}}
	for i, h := range hits {
		base := s.Site.URL(r, Home(h.In))
		reply.Data[i] = found{describe(h.Listing, h.In.Language.Tag(translit.ISO)), h.In.Siglum, base, base + "articles/" + h.ArticleID}
	}
	if err == nil && len(hits) == 0 && q.Offset == 0 {
		reply.Suggestions, err = Suggest(r.Context(), in, dictionary.Query{Text: q.text, Scheme: scheme})
	}
	return reply, err
}

// Suggest lists the nearest spellings, in ISO 15919 and each once.
func Suggest(ctx context.Context, in []*dictionaries.Dictionary, q dictionary.Query) ([]string, error) {
	var near []dictionary.Suggestion
	for _, d := range in {
		lexicon, err := d.Lexicon(ctx)
		if err != nil {
			return nil, err
		}
		near = append(near, lexicon.Near(q)...)
	}
	slices.SortStableFunc(near, func(a, b dictionary.Suggestion) int { return cmp.Or(a.Distance-b.Distance, a.Compare(b.Listing)) })
	words := []string{}
	for _, suggestion := range near {
		if len(words) < maxSuggestions && !slices.Contains(words, suggestion.Word) {
			words = append(words, suggestion.Word)
		}
	}
	return words, nil
}

package msalt

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
)

// search is the parameters of a headword search.
type search struct {
	httpkit.Window
	text, fulltext string
	scheme         translit.Scheme // empty if none was named
}

func (s *Server) searchOf(r *http.Request) (q search, err error) {
	if q.text, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return q, err
	}
	if q.fulltext, err = httpkit.Search(r, "fulltext", s.MaxQuery); err != nil {
		return q, err
	}
	query := r.URL.Query()
	var known bool
	if q.scheme, known = translit.SchemeOf(query.Get("lang")); !known && query.Get("lang") != "" {
		return q, fault.New(fault.Invalid, "'lang' is %q; it must end in one of %v, as x-iso does.", query.Get("lang"), translit.Schemes())
	}
	q.Window, err = s.windowOf(query)
	return q, err
}

// Hit is a headword in one of the dictionaries searched.
type Hit struct {
	*dictionary.Listing
	In *dictionaries.Dictionary
}

// schemes lists those to try: the one named, or else the likeliest.
func (q search) schemes() []translit.Scheme {
	if q.scheme != "" {
		return []translit.Scheme{q.scheme}
	}
	return append(translit.Guess(cmp.Or(q.text, q.fulltext), translit.Sanskrit), translit.ISO)
}

// Lookup is a search from the site's own pages.
type Lookup struct {
	Offset, Limit int
	Unfinished    bool // the headword is still being typed
}

// LookUp answers the parameters q, fulltext and lang, and tells in which scheme it read them.
func (s *Server) LookUp(r *http.Request, in []*dictionaries.Dictionary, l Lookup) ([]Hit, translit.Scheme, error) {
	q, err := s.searchOf(r)
	if err != nil || q.text+q.fulltext == "" {
		return nil, "", err
	}
	schemes := q.schemes()
	if q.Window = (httpkit.Window{Offset: l.Offset, Limit: l.Limit}); l.Unfinished {
		q.text += "*"
	}
	return q.run(r.Context(), in, schemes...)
}

// run tries each scheme until one matches a headword, and only then compares
// without diacritics. It returns the window of hits, and the scheme that it took.
func (q search) run(ctx context.Context, in []*dictionaries.Dictionary, schemes ...translit.Scheme) ([]Hit, translit.Scheme, error) {
	for _, scheme := range schemes {
		hits, err := q.match(ctx, in, dictionary.Query{Text: q.text, Scheme: scheme})
		if err != nil || len(hits) > 0 {
			return httpkit.Cut(hits, q.Window), scheme, err
		}
	}
	// A headword that matched and only lacked the full text is no reason to loosen.
	exact, err := search{Window: httpkit.Window{Limit: 1}}.match(ctx, in, dictionary.Query{Text: q.text, Scheme: schemes[0]})
	if err != nil || len(exact) > 0 {
		return nil, schemes[0], err
	}
	hits, err := q.match(ctx, in, dictionary.Query{Text: q.text, Scheme: schemes[0], Loose: true})
	return httpkit.Cut(hits, q.Window), schemes[0], err
}

// match merges the dictionaries' hits in alphabetical order, up to the window's end.
func (q search) match(ctx context.Context, in []*dictionaries.Dictionary, query dictionary.Query) (hits []Hit, err error) {
	for _, d := range in {
		lexicon, err := d.Lexicon(ctx)
		if err == nil && q.fulltext != "" {
			query.Within = new([]int32)
			*query.Within, err = d.Mentioning(ctx, q.fulltext, query.Scheme)
		}
		if err != nil {
			return nil, err
		}
		listings := lexicon.Search(query, q.Offset+q.Limit)
		hits = slices.Grow(hits, len(listings))
		for _, listing := range listings {
			hits = append(hits, Hit{listing, d})
		}
	}
	if len(in) > 1 {
		slices.SortStableFunc(hits, func(a, b Hit) int { return a.Compare(b.Listing) })
	}
	return hits[:min(len(hits), q.Offset+q.Limit)], nil
}

func (s *Server) headwords(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	q, err := s.searchOf(r)
	if err != nil {
		return nil, err
	}
	hits, _, err := q.run(r.Context(), []*dictionaries.Dictionary{d}, cmp.Or(q.scheme, translit.ISO))
	return encodeList(d.Language, len(hits), func(i int) *dictionary.Listing { return hits[i].Listing }, q.Limit), err
}

package msalt

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/dictionary"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// Deprecated: Use queries.Headword.
type Hit = queries.Headword

// Deprecated: Use queries.Lookup.
type Lookup struct {
	Offset, Limit int
	Unfinished    bool
}

// Deprecated: Use queries.Lookup.
func (s *Server) LookUp(r *http.Request, in []*dictionaries.Dictionary, l Lookup) ([]Hit, translit.Scheme, error) {
	q, err := s.lookupOf(r, r.URL.Query().Get("lang"))
	if err != nil || q.Text+q.Fulltext == "" {
		return nil, "", err
	}
	q.Offset, q.Limit, q.Prefix = l.Offset, l.Limit, l.Unfinished
	return q.Run(r.Context(), in...)
}

// Deprecated: Use queries.Dictionaries.
func (s *Server) Visible(ctx context.Context, read func(visible []*dictionaries.Dictionary, public bool) error) error {
	return queries.Dictionaries{Reader: s.Reader}.Visible(ctx, access.CallerOf(ctx), read)
}

// Deprecated: Use queries.Suggest.
func Suggest(ctx context.Context, in []*dictionaries.Dictionary, q dictionary.Query) ([]string, error) {
	return queries.Suggest(ctx, in, q)
}

// Deprecated: Use wire.DictionaryPage.
func Home(d *dictionaries.Dictionary) string { return wire.DictionaryPage(d.Siglum) }

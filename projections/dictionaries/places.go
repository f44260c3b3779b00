package dictionaries

import (
	"context"

	"github.com/lib/pq"
)

// Headed is an article with its first headword.
type Headed struct {
	ID, HTML, Word string
}

// ArticlesAt reads the articles at some places of the file, in the order given.
func (d *Dictionary) ArticlesAt(ctx context.Context, places []int32) ([]Headed, error) {
	return query(ctx, d, func(a *Headed) []any { return []any{&a.ID, &a.HTML, &a.Word} }, `
		SELECT a.id, a.html,
			coalesce((SELECT word FROM dictionaries.headwords h WHERE h.dictionary = $1 AND h.article = a.place ORDER BY h.place LIMIT 1), a.id)
		FROM unnest($2::integer[]) WITH ORDINALITY AS wanted(place, n)
		JOIN dictionaries.articles a ON a.dictionary = $1 AND a.place = wanted.place ORDER BY n`, pq.Array(places))
}

package dictionaries

import (
	"cmp"
	"context"

	"github.com/lib/pq"

	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
)

// Article is an entry without its headwords.
type Article struct {
	ID, HTML, Page, TEI string
	place               int
}

// Article finds an article by its id.
func (d *Dictionary) Article(ctx context.Context, id string) (Article, error) {
	found, err := query(ctx, d, func(a *Article) []any { return []any{&a.ID, &a.HTML, &a.Page, &a.TEI, &a.place} },
		`SELECT id, html, page, tei, place FROM dictionaries.articles WHERE dictionary = $1 AND id = $2`, id)
	if len(found) == 0 {
		return Article{}, cmp.Or(err, fault.New(fault.NotFound, "%s has no article %q.", d.Siglum, id))
	}
	return found[0], nil
}

// ArticleIDs lists articles in the order of the file.
func (d *Dictionary) ArticleIDs(ctx context.Context, offset, limit int) ([]string, error) {
	return query(ctx, d, func(id *string) []any { return []any{id} },
		`SELECT id FROM dictionaries.articles WHERE dictionary = $1 AND place >= $2 ORDER BY place LIMIT $3`, offset, limit)
}

// HeadwordsOf lists an article's headwords in the order of the file.
func (d *Dictionary) HeadwordsOf(ctx context.Context, a Article, offset, limit int) ([]dictionary.Listing, error) {
	return query(ctx, d, listingFields, selectListings+`AND article = $2 ORDER BY place OFFSET $3 LIMIT $4`, a.place, offset, limit)
}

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

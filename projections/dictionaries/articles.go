package dictionaries

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lib/pq"

	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/text/translit"
	"pressmark/projections"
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
	return projections.First(found, err, fault.New(fault.NotFound, "%s has no article %q.", d.Siglum, id))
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

// ArticlesAt reads the articles at some indexes in the file, in the order given.
func (d *Dictionary) ArticlesAt(ctx context.Context, places []int32) ([]Headed, error) {
	return query(ctx, d, func(a *Headed) []any { return []any{&a.ID, &a.HTML, &a.Word} }, `
		SELECT a.id, a.html,
			coalesce((SELECT word FROM dictionaries.headwords h WHERE h.dictionary = $1 AND h.article = a.place ORDER BY h.place LIMIT 1), a.id)
		FROM unnest($2::integer[]) WITH ORDINALITY AS wanted(place, n)
		JOIN dictionaries.articles a ON a.dictionary = $1 AND a.place = wanted.place ORDER BY n`, pq.Array(places))
}

type posting struct {
	term     string
	articles []byte
}

// places decodes a posting. It sorts, because a later entry can add a headword to an earlier article.
func (p posting) places() (places []int32) {
	for rest := p.articles; len(rest) > 0; {
		place, size := binary.Uvarint(rest)
		places, rest = append(places, int32(place)), rest[size:]
	}
	return union(places)
}

func union(sets ...[]int32) []int32 {
	all := slices.Concat(sets...)
	slices.Sort(all)
	return slices.Compact(all)
}

func intersection(sets ...[]int32) []int32 {
	if len(sets) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(sets[0]), func(place int32) bool {
		return slices.ContainsFunc(sets[1:], func(set []int32) bool {
			_, found := slices.BinarySearch(set, place)
			return !found
		})
	})
}

// Mentioning finds the articles that have every word of a query, in the order of the file.
func (d *Dictionary) Mentioning(ctx context.Context, text string, scheme translit.Scheme) ([]int32, error) {
	words := dictionary.WantedIn(text, scheme, d.Language)
	var terms []string
	for _, word := range words {
		terms = slices.Concat(terms, word.Typed, word.Read)
	}
	rows, err := query(ctx, d, func(p *posting) []any { return []any{&p.term, &p.articles} },
		`SELECT term, string_agg(articles, '') FROM dictionaries.postings WHERE dictionary = $1 AND term = ANY($2) GROUP BY term`, pq.Array(terms))
	postings := projections.ByKey(rows, func(p posting) string { return p.term })
	setsOf := func(terms []string) [][]int32 {
		return projections.Map(terms, func(term string) []int32 { return postings[term].places() })
	}
	having := make([][]int32, len(words))
	for i, word := range words {
		having[i] = union(append(setsOf(word.Read), intersection(setsOf(word.Typed)...))...)
	}
	return intersection(having...), err
}

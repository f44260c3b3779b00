package textindex_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/projectortest"
	"pressmark/internal/text/fulltext"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func change(t *testing.T, db *sqlx.DB, model string, work func(*sqlx.Tx) error) {
	require.NoError(t, postgres.InTx(t.Context(), db, func(tx *sqlx.Tx) error {
		tx.MustExec(`SET LOCAL search_path = ` + model)
		return work(tx)
	}))
}

// build adds the sources in batches of some size, and then removes some.
func build(t *testing.T, db *sqlx.DB, model string, sources []textindex.Source, batch int, removed []textindex.ID) {
	db.MustExec(`CREATE SCHEMA ` + model)
	change(t, db, model, func(tx *sqlx.Tx) error { _, err := tx.Exec(textindex.Schema); return err })
	for some := range slices.Chunk(slices.Concat(sources, sources[:10]), batch) {
		change(t, db, model, func(tx *sqlx.Tx) error {
			w := textindex.NewWriter(tx)
			for half := range slices.Chunk(some, len(some)/2+1) {
				_, err := w.Add(t.Context(), half)
				require.NoError(t, err)
			}
			return w.Flush(t.Context())
		})
	}
	change(t, db, model, func(tx *sqlx.Tx) error { return textindex.NewWriter(tx).Remove(t.Context(), removed) })
}

func TestTheIndexAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	words := strings.Fields("tide tides Tidal the moon l'été ete étés 製 作 製作。 co2 multiplié ʻ ﷺ \x00")
	draw := func(n int) string {
		var text strings.Builder
		for range n {
			text.WriteString(words[random.IntN(len(words))] + []string{" ", " ", ", ", "\n"}[random.IntN(4)])
		}
		return text.String()
	}
	var sources []textindex.Source
	var removed []textindex.ID
	for i := range 2500 {
		text := draw(random.IntN(12))
		sources = append(sources, textindex.Source{
			Key: fmt.Sprint(i), Language: []fulltext.Language{"en", "fr", ""}[i%3], Load: func() (string, error) { return text, nil },
		})
		if random.IntN(5) == 0 {
			removed = append(removed, textindex.ID(i+1))
		}
	}
	db := pgtest.DB(t)
	build(t, db, "whole", sources, 5000, removed)
	build(t, db, "bits", sources, 97, removed)
	require.Equal(t, projectortest.Rows(t, db, "whole"), projectortest.Rows(t, db, "bits"))

	var texts []textindex.Text
	require.NoError(t, db.Select(&texts, `SELECT * FROM bits.texts ORDER BY id`))
	require.Len(t, texts, len(sources)-len(removed))
	found := 0
	for range 150 {
		query := draw(1 + random.IntN(3))
		pattern := fulltext.Phrase(query)
		hits, err := textindex.Reader{DB: db, Model: "bits"}.Find(t.Context(), pattern)
		require.NoError(t, err)
		require.Equal(t, scan(texts, pattern), hits, "%q", query)
		found += len(hits)
	}
	require.Greater(t, found, 10_000)
}

func scan(texts []textindex.Text, pattern fulltext.Pattern) (hits []textindex.Hit) {
	matcher := fulltext.NewMatcher(pattern)
	for _, text := range texts {
		hit := textindex.Hit{Text: text.ID}
		for match := range matcher.Matches(text.Content, text.Language) {
			hit.Count, hit.Exact = hit.Count+1, hit.Exact || match.Exact
		}
		if hit.Count > 0 {
			hits = append(hits, hit)
		}
	}
	return hits
}

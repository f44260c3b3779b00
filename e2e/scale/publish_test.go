package scale_test

import (
	"os"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
)

func mobyDick(b *testing.B) []byte {
	epub, err := os.ReadFile(corpus.Path(b, "books", "moby-dick.epub"))
	require.NoError(b, err)
	return epub
}

// Each round has a new server, since a known text is not stored or indexed again.
func BenchmarkPublishingMobyDick(b *testing.B) {
	epub := mobyDick(b)
	var ours, theirs []float64
	var memory int64
	for range 5 {
		p := start(b)
		p.publish(generated(0, 3))
		p.Idle()
		var book string
		ours = append(ours, bench.Millis(func() {
			book = p.publish(epub)
			require.Positive(b, p.Get("/search?q=ambergris+type:page").Is(200).At("results.total").Int())
			p.Get("/contents/" + book + ".json").Is(200)
		}))
		p.Idle()
		theirs, memory = append(theirs, copyPages(b, p, book)), max(memory, p.PeakMemory())
		p.Stop()
	}
	bench.Report(b, bench.Row{
		Work: "Publishing Moby Dick, until read and found", Beside: "`COPY` of its pages under a GIN text index",
		Ours: bench.Median(ours), Theirs: bench.Median(theirs), Unit: "ms", AtMost: 4, Memory: memory,
	})
}

func copyPages(b *testing.B, p *press, book string) (millis float64) {
	db := p.DB()
	var ids []string
	require.NoError(b, db.Select(&ids, `SELECT page || '@1' FROM archive.placements WHERE book = $1`, book[:36]))
	require.Greater(b, len(ids), 135)
	var rows [][]any
	for _, id := range ids {
		rows = append(rows, []any{id, p.Get("/contents/" + id + ".json").Is(200).Str("content")})
	}
	db.MustExec(`CREATE TABLE plain (id text PRIMARY KEY, body text); CREATE INDEX ON plain USING gin (to_tsvector('english', body))`)
	return bench.Millis(func() {
		require.NoError(b, postgres.InTx(b.Context(), db, func(tx *sqlx.Tx) error { return postgres.Copy(b.Context(), tx, "plain (id, body)", rows) }))
	})
}

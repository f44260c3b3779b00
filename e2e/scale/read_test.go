package scale_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/servertest"
)

// The page is Moby Dick's of median size. pgbench gets it from one row of one
// table, with the body and the metadata that the reply holds.
func BenchmarkUncachedPage(b *testing.B) {
	p := start(b, "--cache-size", "1")
	book, db := p.publish(mobyDick(b)), p.DB()
	p.Idle()
	var ids []string
	require.NoError(b, db.Select(&ids, `SELECT page FROM archive.placements WHERE book = $1`, book[:36]))
	db.MustExec(`CREATE TABLE plain (uuid uuid PRIMARY KEY, document json, body text)`)
	for _, id := range ids {
		db.MustExec(`INSERT INTO plain SELECT uuid, document, $2 FROM archive.versions WHERE uuid = $1`, id, p.Get("/contents/"+id+"@1.json").Is(200).Str("content"))
	}
	db.MustExec(`VACUUM ANALYZE`)
	var id string
	require.NoError(b, db.Get(&id, `SELECT uuid FROM plain ORDER BY length(body) OFFSET $1 LIMIT 1`, len(ids)/2))
	var ours, simple, prepared []float64
	query := `SELECT * FROM plain WHERE uuid = '` + id + `'`
	for range 3 {
		ours = append(ours, servertest.Rate(b, p.URL+"/contents/"+id+"@1.json", "-c8"))
		simple = append(simple, servertest.QueryRate(b, p.Database, "simple", query))
		prepared = append(prepared, servertest.QueryRate(b, p.Database, "prepared", query))
	}
	row := bench.Row{Work: "The API: reading a page that is not cached", Ours: bench.Median(ours), Unit: "a second", AtLeast: 0.5, Memory: p.PeakMemory()}
	row.Beside, row.Theirs = "`pgbench` fetching its row", bench.Median(simple)
	bench.Report(b, row)
	row.Beside, row.Theirs = "the same with a prepared query", bench.Median(prepared)
	bench.Report(b, row)
}

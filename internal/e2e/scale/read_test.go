package scale_test

import (
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/bench"
	"pressmark/internal/corpus"
	"pressmark/internal/epubtest"
	"pressmark/internal/servertest"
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
	row := bench.Row{Work: "Reading a page that is not cached", Ours: bench.Median(ours), Unit: "a second", AtLeast: 0.5, Memory: p.PeakMemory()}
	row.Beside, row.Theirs = "`pgbench` fetching its row", bench.Median(simple)
	bench.Report(b, row)
	row.Beside, row.Theirs = "the same with a prepared query", bench.Median(prepared)
	bench.Report(b, row)
}

// readEvenly asks for a page every 5 ms, whether or not the last has come, so
// that a stall counts against each reader who meets it.
func (p *press) readEvenly(pages []string, lasting time.Duration) (millis []float64) {
	const interval = 5 * time.Millisecond
	millis = make([]float64, lasting/interval)
	var readers sync.WaitGroup
	tick := time.NewTicker(interval)
	defer tick.Stop()
	for i := range millis {
		<-tick.C
		readers.Go(func() { millis[i] = bench.Millis(func() { p.Get(pages[i%len(pages)]).Is(200) }) })
	}
	readers.Wait()
	return millis
}

// workload is made beforehand, so that making it disturbs no measurement.
type workload struct{ books, scans [][]byte }

func newWorkload(b *testing.B) *workload {
	plate, err := os.ReadFile(corpus.Path(b, "periodicals", "pages", "gerstner_mechaniktafeln01_1831_0019.jpg"))
	require.NoError(b, err)
	w := &workload{}
	for i := range 150 {
		w.books = append(w.books, generated(1+i, pagesPerBook))
	}
	for i := range 40 {
		name := fmt.Sprint("scan-", i)
		w.scans = append(w.scans, epubtest.Ordinary{
			Identifier: name, Spine: []epubtest.Item{{Title: "Plate", Body: `<img src="../scan.jpg" alt="Plate"/>`}},
			Files: epubtest.Files{"scan.jpg": string(plate) + name},
		}.Bytes())
	}
	return w
}

// keepBusy has one client publish books to bake, and another scans to tile, each
// as soon as its last is done.
func (p *press) keepBusy(w *workload) (stop func()) {
	var stopped atomic.Bool
	var clients sync.WaitGroup
	clients.Go(func() {
		for ; !stopped.Load(); w.books = w.books[1:] {
			book := p.publish(w.books[0], "recipe", "textbook")
			p.Until("/contents/"+book+".json", func(r servertest.Reply) bool { return r.At("collated").Bool() })
		}
	})
	clients.Go(func() {
		for ; !stopped.Load(); w.scans = w.scans[1:] {
			image := p.Get(p.pagesOf(p.publish(w.scans[0]))[0]).Str("resources.0.id")
			p.Until("/iiif/image/3/"+image+"/0,0,512,512/512,/0/default.jpg", func(r servertest.Reply) bool { return r.Status == 200 })
		}
	})
	return func() { stopped.Store(true); clients.Wait() }
}

func BenchmarkPageWhileBusy(b *testing.B) {
	const phase = 8 * time.Second
	defer debug.SetGCPercent(debug.SetGCPercent(1000)) // the client's pauses are not the server's
	p, w := start(b), newWorkload(b)
	pages := p.pagesOf(p.publish(generated(0, pagesPerBook)))
	p.readEvenly(pages, time.Second)
	var idle, busy []float64
	for range 3 {
		p.Idle()
		idle = slices.Concat(idle, p.readEvenly(pages, phase))
		stop := p.keepBusy(w)
		busy = slices.Concat(busy, p.readEvenly(pages, phase))
		stop()
	}
	b.Logf("%d books and %d scans were left", len(w.books), len(w.scans))
	bench.Report(b, bench.Row{
		Work: "A page's 99th percentile, while books are published, baked and tiled", Beside: "an idle server",
		Ours: bench.Percentile(busy, 99), Theirs: bench.Percentile(idle, 99), Unit: "ms", AtMost: 3, Memory: p.PeakMemory(),
	})
	bench.Report(b, bench.Row{Work: "Its median meanwhile", Beside: "an idle server", Ours: bench.Median(busy), Theirs: bench.Median(idle), Unit: "ms"})
}

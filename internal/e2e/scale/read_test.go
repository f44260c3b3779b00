package scale_test

import (
	"fmt"
	"os"
	"slices"
	"strconv"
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
	book, db := p.publish(mobyDick(b)), p.connect()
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
		simple = append(simple, servertest.QueryRate(b, p.url, "simple", query))
		prepared = append(prepared, servertest.QueryRate(b, p.url, "prepared", query))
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

// keepBusy has one client publish textbooks to bake, and another scans to tile,
// each without a pause. stop returns how many books were baked and scans tiled.
func (p *press) keepBusy(round int) (stop func() (baked, tiled int)) {
	scan, err := os.ReadFile(corpus.Path(p.b, "periodicals", "pages", "gerstner_mechaniktafeln01_1831_0019.jpg"))
	require.NoError(p.b, err)
	books := make([][]byte, 100)
	for i := range books {
		books[i] = generated(1000*round+i, 100)
	}
	var stopped atomic.Bool
	var clients sync.WaitGroup
	var baked, tiled int
	clients.Go(func() {
		for ; !stopped.Load(); baked++ {
			book := p.publish(books[baked], "recipe", "textbook")
			p.Until("/contents/"+book+".json", func(r servertest.Reply) bool { return r.At("collated").Bool() })
		}
	})
	clients.Go(func() {
		for ; !stopped.Load(); tiled++ {
			name := fmt.Sprint("scan-", round, "-", tiled)
			book := p.publish(epubtest.Ordinary{
				Identifier: name, Spine: []epubtest.Item{{Title: "Plate", Body: `<img src="../scan.jpg" alt="Plate"/>`}},
				Files: epubtest.Files{"scan.jpg": string(scan) + name},
			}.Bytes())
			image := p.Get(p.pagesOf(book)[0]).Str("resources.0.id")
			p.Until("/iiif/image/3/"+image+"/0,0,512,512/512,/0/default.jpg", func(r servertest.Reply) bool { return r.Status == 200 })
		}
	})
	return func() (int, int) { stopped.Store(true); clients.Wait(); return baked, tiled }
}

func BenchmarkPageWhileBusy(b *testing.B) {
	const phase = 10 * time.Second
	for name, cache := range map[string]string{"A cached": "256MiB", "An uncached": "1"} {
		p := start(b, "--cache-size", cache)
		pages := p.pagesOf(p.publish(generated(0, 100)))
		p.readEvenly(pages, time.Second)
		var idle, busy []float64
		for round := 1; round <= 3; round++ {
			p.Idle()
			idle = slices.Concat(idle, p.readEvenly(pages, phase))
			stop := p.keepBusy(round)
			busy = slices.Concat(busy, p.readEvenly(pages, phase))
			baked, tiled := stop()
			b.Log(name, "books baked: "+strconv.Itoa(baked), "scans tiled: "+strconv.Itoa(tiled), bench.Median(idle), bench.Median(busy), bench.Percentile(busy, 90))
		}
		bench.Report(b, bench.Row{
			Work: name + " page's 99th percentile, while books are published, baked and tiled", Beside: "an idle server",
			Ours: bench.Percentile(busy, 99), Theirs: bench.Percentile(idle, 99), Unit: "ms", AtMost: 3, Memory: p.PeakMemory(),
		})
		p.Stop()
	}
}

package scale_test

import (
	"fmt"
	"os/exec"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

// readEvenly asks for a page every 5 ms, whether or not the last has come, so
// that a stall counts against each reader who meets it.
func readEvenly(reader servertest.Client, pages []string, lasting time.Duration) (millis []float64) {
	const interval = 5 * time.Millisecond
	millis = make([]float64, lasting/interval)
	var readers sync.WaitGroup
	tick := time.NewTicker(interval)
	defer tick.Stop()
	for i := range millis {
		<-tick.C
		readers.Go(func() { millis[i] = bench.Millis(func() { reader.Get(pages[i%len(pages)]).Is(200) }) })
	}
	readers.Wait()
	return millis
}

// workload is made beforehand, so that making it disturbs no measurement.
type workload struct{ books, scans [][]byte }

func newWorkload(b *testing.B) *workload {
	w := &workload{}
	for i := range 150 {
		w.books = append(w.books, generated(1+i, pagesPerBook))
	}
	for i := range 40 {
		w.scans = append(w.scans, newScan(b, fmt.Sprint("scan-", i)))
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

// daemon serves in a session of its own, as a service does. Linux shares the
// cores out by session first, and would count the server and its readers as one.
func daemon(b *testing.B, flags ...string) *exec.Cmd {
	cmd := servertest.Command(b, append([]string{"serve"}, flags...)...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGTERM}
	return cmd
}

// Three servers are read at once: the one that does the work, a second process
// on its storage, and nginx, which shows what the machine itself allows.
func BenchmarkPageWhileBusy(b *testing.B) {
	const phase = 8 * time.Second
	defer debug.SetGCPercent(debug.SetGCPercent(1000)) // the client's pauses are not the server's
	p, w := launch(b, pgtest.Dir(b), daemon(b)), newWorkload(b)
	book := p.publish(generated(0, pagesPerBook))
	var pages []string
	for page := 1; page <= pagesPerBook; page++ {
		pages = append(pages, fmt.Sprintf("/contents/%s:%d", book, page))
	}
	second := servertest.Launch(b, p.Data, daemon(b, "--database", p.Database, "--roles", "api"))
	targets := []*struct {
		work   string
		reader servertest.Client
		pages  []string
		millis []float64
	}{
		{work: "A page's 99th percentile, while books are published, baked and tiled", reader: p.Browser(), pages: pages},
		{work: "The same from a second process, with `--roles api`", reader: second.Browser(), pages: pages},
		{work: "nginx", reader: p.Client, pages: []string{servertest.Nginx(b, p.Browser().Get(pages[0]).Body)}},
	}
	measure := func() {
		var all sync.WaitGroup
		for _, t := range targets {
			all.Go(func() { t.millis = append(t.millis, readEvenly(t.reader, t.pages, phase)...) })
		}
		all.Wait()
	}
	for _, t := range targets {
		readEvenly(t.reader, t.pages, time.Second)
	}
	for range 3 {
		p.Idle()
		stop := p.keepBusy(w)
		measure()
		stop()
	}
	b.Logf("%d books and %d scans were left", len(w.books), len(w.scans))
	for i, memory := range []int64{p.PeakMemory(), second.PeakMemory()} {
		bench.Report(b, bench.Row{
			Work: targets[i].work, Beside: "nginx under the same load", Unit: "ms", AtMost: 1.5, Memory: memory,
			Ours: bench.Percentile(targets[i].millis, 99), Theirs: bench.Percentile(targets[2].millis, 99),
		})
	}
}

package scale_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/commands"
	"pressmark/domain/event"
	"pressmark/domain/rights"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/servertest"
)

var books = flag.Int("books", 1000, "books in the large archive of BenchmarkSize")

const pagesPerBook, eventsPerBook = 100, 1000

// archive is a server with generated books, and what was measured of it.
type archive struct {
	*press
	books, pages           []string
	publishing             float64
	starts, reads, uploads []float64
}

func fill(b *testing.B, count int) *archive {
	epubs := make([][]byte, count)
	for i := range epubs {
		epubs[i] = generated(i, pagesPerBook)
	}
	a := &archive{press: start(b)}
	a.publishing = bench.Millis(func() { a.books = a.publishAll(epubs) })
	a.Idle()
	require.NoError(b, a.DB().Select(&a.pages, `SELECT '/contents/' || uuid || '@1.json' FROM archive.works WHERE kind = 'page'`))
	require.Len(b, a.pages, count*pagesPerBook)
	return a
}

// lengthenLog grants and revokes permissions until the log has its size. They
// go straight into it, in a stream that every upload must append to.
func (a *archive) lengthenLog() {
	ctx := a.b.Context()
	log, err := pglog.New(ctx, a.DB(), a.Database)
	require.NoError(a.b, err)
	defer log.Close()
	for n := 0; ; {
		head, err := log.Head(ctx)
		require.NoError(a.b, err)
		if int(head) >= len(a.books)*eventsPerBook {
			break
		}
		var batch []eventlog.Event
		for ; len(batch) < 1000; n++ {
			work, users := uuid.MustParse(a.books[n%len(a.books)][:36]), []string{fmt.Sprint("user", n%997)}
			for _, e := range []event.Event{rights.PermissionsGranted{Work: work, Users: users}, rights.PermissionsRevoked{Work: work, Users: users}} {
				data, err := json.Marshal(e)
				require.NoError(a.b, err)
				batch = append(batch, eventlog.Event{ID: uuid.New(), Type: e.EventType(), Data: data, Actor: "admin", Time: commands.Now()})
			}
		}
		at, _, err := log.Last(ctx, rights.Stream)
		require.NoError(a.b, err)
		position, err := log.Append(ctx, rights.Stream, at, batch...)
		require.NoError(a.b, err)
		a.Until("/readyz", func(r servertest.Reply) bool { return r.At("models.rights.position").Int() > int64(position)-5000 })
	}
	a.Idle()
}

func (a *archive) restart() {
	a.Stop()
	a.starts = append(a.starts, bench.Millis(func() {
		a.press = startIn(a.b, a.Data)
		a.Get(a.pages[0]).Is(200)
	}))
}

// BenchmarkSize publishes a thousand books of a hundred pages and rebuilds them.
// It then alternates between that archive and one of a tenth the size.
func BenchmarkSize(b *testing.B) {
	large := fill(b, *books)
	rebuilding := bench.Millis(func() {
		_, stderr, err := servertest.Run(b, "rebuild", "--data", large.Data)
		require.NoError(b, err, stderr)
	})
	bench.Report(b, bench.Row{
		Work: fmt.Sprintf("Rebuilding all read models of %d books", *books), Beside: "publishing them",
		Ours: rebuilding / 1000, Theirs: large.publishing / 1000, Unit: "s", AtMost: 0.5,
	})
	small := fill(b, *books/10)
	both := []*archive{large, small}
	for _, a := range both {
		a.lengthenLog()
		a.DB().MustExec(`VACUUM ANALYZE`)
		rand.New(rand.NewPCG(5, 5)).Shuffle(len(a.pages), func(i, j int) { a.pages[i], a.pages[j] = a.pages[j], a.pages[i] })
	}
	for i := range 2 * 5 {
		both[i%2].restart()
	}
	for i := range 2 * min(3000, len(small.pages)) { // none twice, or the small archive would answer from its cache
		a := both[i%2]
		a.reads = append(a.reads, bench.Millis(func() { a.Get(a.pages[i/2]).Is(200) }))
	}
	for i := range 2 * 20 {
		a, epub := both[i%2], generated(*books+i/2, pagesPerBook)
		a.uploads = append(a.uploads, bench.Millis(func() { a.publish(epub) }))
		a.Idle()
	}
	report := func(work, unit string, of func(*archive) float64) {
		bench.Report(b, bench.Row{
			Work: fmt.Sprintf("%s, with %d pages and %d events", work, *books*pagesPerBook, *books*eventsPerBook), Beside: "a tenth of that",
			Ours: of(large), Theirs: of(small), Unit: unit, AtMost: 1.5,
		})
	}
	report("Reading a random page", "ms", func(a *archive) float64 { return bench.Median(a.reads) })
	report("Publishing a book", "ms", func(a *archive) float64 { return bench.Median(a.uploads) })
	report("Starting", "ms", func(a *archive) float64 { return bench.Median(a.starts) })
	report("Peak memory through these", "MiB", func(a *archive) float64 { return bench.MiB(a.PeakMemory()) })
	report("The first search", "ms", func(a *archive) float64 {
		return bench.Millis(func() { a.Get("/search?q=" + bench.Word(5000)).Is(200) })
	})
	report("Peak memory after searching too", "MiB", func(a *archive) float64 { return bench.MiB(a.PeakMemory()) })
}

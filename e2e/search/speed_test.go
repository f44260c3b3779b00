package search_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/bench"
	index "pressmark/projections/search"
)

const (
	pagesPerBook = 100
	rareWords    = 400
	commonRank   = 12 // on about nine pages in ten
)

// generate publishes books whose pages have 100 to 500 words, drawn by Zipf's
// law. Each rare word is put on five pages, however many there are.
func generate(b *testing.B, pages int) *site {
	s := newSite(b)
	random := rand.New(rand.NewPCG(7, uint64(pages)))
	words := bench.Words(random)
	planted := map[int]string{}
	for i := range 5 * rareWords {
		planted[random.IntN(pages)] += " " + rareWord(i/5)
	}
	for n := 0; n < pages; {
		author := content.Person{User: fmt.Sprint("user", random.IntN(pages/200)), Name: words(2)}
		describe := func(p *content.Published) {
			p.Metadata.Summary, p.Metadata.Keywords = words(20), strings.Fields(words(2))
			p.Metadata.Subjects, p.Revised = []string{bench.Word(random.Uint64N(6))}, p.Revised.AddDate(-random.IntN(10), 0, 0)
			p.Metadata.Credits = map[content.Role][]content.Person{content.Author: {author}}
		}
		var versions []content.Published
		for ; len(versions) < pagesPerBook; n++ {
			versions = append(versions, s.page(words(4), "<p>"+words(50+random.IntN(200))+planted[n]+"</p><p>"+words(50+random.IntN(200))+"</p>", describe))
		}
		s.publish(append(versions, s.book(words(3), versions...))...)
	}
	s.DB.MustExec(`VACUUM ANALYZE`)
	return s
}

func rareWord(i int) string { return bench.Word(uint64(2*bench.Vocabulary + i)) }

func (s *site) time(query string) float64 {
	return bench.Millis(func() { require.Equal(s, http.StatusOK, s.get(address("/search", query), "").status) })
}

// BenchmarkSearch compares, over HTTP, a rare word on 100,000 pages with one on
// 10,000, and a common word, with facets and snippets, with a bare ts_rank query
// over a stored and indexed tsvector of the same pages.
func BenchmarkSearch(b *testing.B) {
	small, large := generate(b, 10_000), generate(b, 100_000)
	large.DB.MustExec(`
		CREATE TABLE plain AS SELECT t.id, to_tsvector('english', content) AS words FROM search.texts t WHERE key NOT LIKE '=%';
		CREATE INDEX ON plain USING gin (words)`)
	large.DB.MustExec(`VACUUM ANALYZE plain`)
	common := bench.Word(commonRank)
	small.time(common)
	large.time(common)
	share := float64(large.search("type:page "+common).Results.Total) / 100_000
	require.Greater(b, share, 0.5)
	var rareSmall, rareLarge, ours, plain, phrase []float64
	for b.Loop() {
		for i := range rareWords {
			rareSmall, rareLarge = append(rareSmall, small.time(rareWord(i))), append(rareLarge, large.time(rareWord(i)))
		}
		for range 15 {
			ours, phrase = append(ours, large.time(common)), append(phrase, large.time(`"`+bench.Word(0)+" "+common+`"`))
			plain = append(plain, bench.Millis(func() {
				large.DB.MustExec(`SELECT id FROM plain WHERE words @@ plainto_tsquery('english', $1)
					ORDER BY ts_rank(words, plainto_tsquery('english', $1)) DESC LIMIT 20`, common)
			}))
		}
	}
	var size float64
	require.NoError(b, large.DB.Get(&size, `SELECT sum(pg_total_relation_size(oid)) / 2^20 FROM pg_class WHERE relnamespace = 'search'::regnamespace AND relkind = 'r'`))
	bench.Report(b, bench.Row{
		Work: "Finding a rare word in 100,000 pages: 95th percentile", Beside: "in 10,000",
		Ours: bench.Percentile(rareLarge, 95), Theirs: bench.Percentile(rareSmall, 95), Unit: "ms",
	})
	bench.Report(b, bench.Row{
		Work: "Finding a word on 90% of them", Beside: "a top-20 `ts_rank` query",
		Ours: bench.Median(ours), Theirs: bench.Median(plain), Unit: "ms",
	})
	b.ReportMetric(bench.Median(phrase), "phrase-ms")
	b.ReportMetric(share, "share-of-pages")
	b.ReportMetric(size, "tables-MiB")
}

// BenchmarkIndexing rebuilds the search model of one real book, and reports the
// most that the heap grew meanwhile.
func BenchmarkIndexing(b *testing.B) {
	for name, path := range map[string][]string{
		"statistics": {"baking", "books", "statistics.epub"}, "linear-algebra": {"books", "linear-algebra-mathml.epub"},
	} {
		b.Run(name, func(b *testing.B) {
			blobs, err := folder.New(b.TempDir())
			require.NoError(b, err)
			s := newSiteOn(b, blobs)
			s.publish(s.read(path...)...)
			peak := watchHeap()
			for b.Loop() {
				require.NoError(b, projector.Rebuild(b.Context(), s.config, nil, index.Name))
			}
			b.ReportMetric(peak(), "heap-MiB")
		})
	}
}

func watchHeap() (stop func() float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	base, done, result := stats.HeapInuse, make(chan struct{}), make(chan float64)
	go func() {
		for peak := base; ; peak = max(peak, stats.HeapInuse) {
			select {
			case <-done:
				result <- float64(peak-base) / (1 << 20)
				return
			case <-time.After(5 * time.Millisecond):
				runtime.ReadMemStats(&stats)
			}
		}
	}()
	return func() float64 { close(done); return <-result }
}

package scale_test

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/markup"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// asBrowser is what Chromium sends when it follows a link.
var asBrowser = map[string]string{
	"Accept":          "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8",
	"Accept-Encoding": "gzip, deflate, br, zstd",
	"Accept-Language": "en-GB,en;q=0.9",
	"User-Agent":      "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
	"Sec-Fetch-Dest":  "document", "Sec-Fetch-Mode": "navigate", "Sec-Fetch-Site": "same-origin",
}

// besideNginx reports how often wrk gets a path as a browser asks for it, and the same bytes from nginx.
func (p *press) besideNginx(work string, reader servertest.Client, path string, aim float64) {
	var flags []string
	for name, value := range asBrowser {
		reader = reader.With(name, value)
	}
	for name := range reader.Header {
		flags = append(flags, "-H", name+": "+reader.Header.Get(name))
	}
	reply := reader.Get(path).Is(200)
	bare := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		maps.Copy(w.Header(), reply.Header)
		_, _ = io.WriteString(w, reply.Body)
	}))
	defer bare.Close()
	urls := []string{p.URL + path, servertest.Nginx(p.b, reply.Body), bare.URL}
	var rates [3][]float64
	for i := range 3 * len(urls) {
		rates[i%3] = append(rates[i%3], servertest.Rate(p.b, urls[i%3], flags...))
	}
	row := bench.Row{Work: work, Ours: bench.Median(rates[0]), Unit: "a second", Memory: p.PeakMemory()}
	row.Beside, row.Theirs, row.AtLeast = "nginx sending the same bytes", bench.Median(rates[1]), aim
	bench.Report(p.b, row)
	row.Beside, row.Theirs, row.AtLeast = "Go's `net/http` sending the same reply, and doing nothing else", bench.Median(rates[2]), 0
	bench.Report(p.b, row)
}

func BenchmarkPagesForBrowsers(b *testing.B) {
	p := start(b)
	chapter := "/contents/" + p.publish(mobyDick(b)) + ":50"
	p.User("student")
	p.Idle()
	p.besideNginx("A chapter of Moby Dick, as a browser asks for it", p.Client, chapter, 0.5)
	p.besideNginx("The same, signed in", p.Session("student"), chapter, 0.1)
	p.besideNginx("The home page", p.Client, "/", 0.5)
	tile := "/iiif/image/3/" + p.Get(p.pagesOf(p.publish(newScan(b, "plate")))[0]).Str("resources.0.id") + "/2048,2048,512,512/512,/0/default.jpg"
	p.Get(tile).Is(200)
	p.Idle()
	p.besideNginx("A stored IIIF tile", p.Client, tile, 0.5)
	menu := servertest.Rate(b, p.URL+"/account/menu?work="+chapter[len("/contents/"):][:36], "-H", "Cookie: "+p.Session("student").Header.Get("Cookie"))
	b.ReportMetric(menu, "menus/s")
}

// The readers come at once to a server that has just started.
func BenchmarkMemoryOfALargePage(b *testing.B) {
	epub, err := os.ReadFile(corpus.Path(b, "books", "linear-algebra-mathml.epub"))
	require.NoError(b, err)
	p := start(b)
	book := p.publish(epub)
	p.Idle()
	sizes := map[string]int{}
	for _, page := range p.Get("/contents/" + book + ".json").Strs(`tree.@dig:id|@flatten`) {
		sizes[page] = len(p.Get("/contents/" + page + ".html").Body)
	}
	largest := slices.MaxFunc(slices.Collect(maps.Keys(sizes)), func(a, b string) int { return cmp.Compare(sizes[a], sizes[b]) })
	fresh := servertest.StartOn(b, p.Data, p.Database, "--roles", "api")
	var readers sync.WaitGroup
	for range 64 {
		readers.Go(func() {
			for range 5 {
				fresh.Browser().Get("/contents/" + book + ":" + largest).Is(200)
			}
		})
	}
	readers.Wait()
	bench.Report(b, bench.Row{
		Work: fmt.Sprintf("64 first readers of a MathML page of %.1f MB: peak memory", float64(sizes[largest])/1e6), Beside: "300 MiB",
		Ours: bench.MiB(fresh.PeakMemory()), Theirs: 300, Unit: "MiB", AtMost: 1,
	})
}

// No page is read twice, so each is rendered.
func BenchmarkReaderInALongBook(b *testing.B) {
	p := start(b, "--roles", "api,projector")
	books := p.publishAll([][]byte{generated(1, 500), generated(2, 5000)})
	bench.Tenfold(b, "The first view of a page in a book of 5,000", "in one of 500", 500, func(large bool, round int) {
		path := fmt.Sprintf("/contents/%s:%d", books[0], round+1)
		if large {
			path = fmt.Sprintf("/contents/%s:%d", books[1], 10*round+1)
		}
		p.Browser().Get(path).Is(200)
	})
}

func BenchmarkWorkspaceWithManyWaiting(b *testing.B) {
	authors := map[bool]servertest.Client{}
	for large, count := range map[bool]int{false: 200, true: 2000} {
		p := start(b, "--max-pending", "0")
		ada := p.User("ada", "g:publishers")
		p.inParallel(count, func(i int) { ada.Submit(generated(i, 1)).Field("state", "Waiting for moderation") })
		p.Idle()
		p.DB().MustExec(`ANALYZE`)
		authors[large] = ada.Browser()
	}
	bench.Tenfold(b, "`/workspace` with 2,000 uploads waiting", "with 200", 100, func(large bool, _ int) { authors[large].Get("/workspace").Is(200) })
}

func BenchmarkOPDSWithManyBooks(b *testing.B) {
	presses := map[bool]*press{}
	for large, count := range map[bool]int{false: 50, true: 500} {
		p := start(b, "--roles", "api,projector")
		p.inParallel(count, func(i int) { p.publish(generated(i, 1)) })
		presses[large] = p
	}
	bench.Tenfold(b, "`/opds` with 500 books", "with 50", 100, func(large bool, _ int) { presses[large].Get("/opds").Is(200) })
}

// newScan is a book of one large plate, which no other has.
func newScan(b *testing.B, name string) []byte {
	plate, err := os.ReadFile(corpus.Path(b, "periodicals", "pages", "gerstner_mechaniktafeln01_1831_0019.jpg"))
	require.NoError(b, err)
	return epubtest.Ordinary{
		Identifier: name, Spine: []epubtest.Item{{Title: "Plate", Body: `<img src="../scan.jpg" alt="Plate"/>`}},
		Files: epubtest.Files{"scan.jpg": string(plate) + name},
	}.Bytes()
}

// The words are a passage of the book. Each address differs, so that no page comes from the cache.
func BenchmarkSearchOfAHundredWords(b *testing.B) {
	p := start(b)
	p.publish(mobyDick(b))
	p.Idle()
	passage := strings.Fields(markup.Text(p.Get("/contents/" + p.Get("/search?q=Steelkilt+type:page").Str("results.items.0.id") + ".json").Str("content")))
	var words []string
	for _, word := range passage {
		if len(words) < 100 && len(word) < 10 && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" && !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	require.Len(b, words, 100)
	var millis [2][]float64
	for i := range 100 {
		path, client := fmt.Sprint("/search?q=", strings.Join(words, "+"), "&round=", i), []servertest.Client{p.Browser(), p.Client}[i%2]
		millis[i%2] = append(millis[i%2], bench.Millis(func() { client.Get(path).Is(200).Has("Moby") }))
	}
	bench.Report(b, bench.Row{
		Work: "A search of 100 words on the site", Beside: "the same as JSON", Ours: bench.Median(millis[0]), Theirs: bench.Median(millis[1]), Unit: "ms", AtMost: 2,
	})
}

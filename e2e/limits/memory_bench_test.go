package limits_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/catalog"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// trial sends large inputs all at once, beside readers, to a server with a budget.
type trial struct {
	*servertest.Server
	t     testing.TB
	sends []func()

	mu       sync.Mutex
	outcomes map[string]int
	most     float64 // of the budget in use
}

func newTrial(t testing.TB, memory string) *trial {
	return &trial{Server: servertest.Start(t, "--memory", memory), t: t, outcomes: map[string]int{}}
}

// add prepares count requests.
func (tr *trial) add(count int, prepare func(n int) func()) {
	for range count {
		tr.sends = append(tr.sends, prepare(len(tr.sends)))
	}
}

// done reports whether the work was done. The only other outcome is a refusal by name.
func (tr *trial) done(what string, r reply) bool {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	if r.Status >= 300 {
		assert.Contains(tr.t, r.Body, "--memory", "%s: %d", what, r.Status)
		what += " refused: " + r.Body[:min(len(r.Body), 200)]
	}
	tr.outcomes[what]++
	return r.Status < 300
}

// books are published, then shown, sent, compared and exported.
func (tr *trial) books(count int, make func(n int) epubtest.Ordinary, fields ...string) {
	tr.add(count, func(n int) func() {
		file := make(n).Bytes()
		return func() {
			r := tr.Admin.Submit(file, fields...)
			if !tr.done("book", r) {
				return
			}
			page := "/contents/" + r.Str(`mapping.@values.#(!%"*.*")`)
			tr.done("page", tr.Browser().Follow(page))
			tr.done("JSON", tr.Get(page+".json"))
			tr.done("comparison", tr.Get("/diffs/"+strings.TrimPrefix(page, "/contents/")))
		}
	})
}

func (tr *trial) pages(count int, body string, fields ...string) {
	tr.books(count, func(n int) epubtest.Ordinary { return book(n, body) }, fields...)
}

func (tr *trial) thumbnail(name string, image []byte) {
	tr.add(1, func(n int) func() {
		withImage := book(n, `<img src="../`+name+`" alt=""/>`)
		withImage.Files = epubtest.Files{name: string(image)}
		tr.Admin.Submit(withImage.Bytes()).Is(200)
		return func() {
			for deadline := time.Now().Add(time.Hour); time.Now().Before(deadline); time.Sleep(time.Second) {
				if r := tr.Get("/iiif/image/3/" + sha1Of(image) + "/full/200,/0/default.jpg"); r.Header.Get("Retry-After") == "" {
					tr.done("thumbnail", r)
					return
				}
			}
			tr.t.Error("no thumbnail came")
		}
	})
}

func (tr *trial) moderations(uploads int, body string) {
	newcomer := tr.User("newcomer")
	for n := range uploads {
		newcomer.Submit(book(1000+n, body).Bytes()).Is(200).Field("state", "Waiting for moderation")
	}
	tr.sends = append(tr.sends, func() {
		response := tr.Admin.Open(http.MethodGet, "/moderations", nil)
		defer response.Body.Close()
		size, err := io.Copy(io.Discard, response.Body)
		assert.NoError(tr.t, err)
		assert.Greater(tr.t, size, int64(2*uploads*len(body)))
		tr.done("moderations", reply{Status: response.StatusCode})
	})
}

func (tr *trial) records(count int, triples string) {
	tr.add(count, func(n int) func() {
		path := fmt.Sprint("/bdr:P", n+1)
		return func() {
			if tr.done("record", tr.Admin.With("Content-Type", "text/turtle").Put(path, turtleStart+triples)) {
				tr.done("record as JSON", tr.With("Accept", "application/json").Get(path))
			}
		}
	})
}

func (tr *trial) outline(parts int) {
	prefixes, _, _ := strings.Cut(volume, "\n")
	tr.Admin.Post("/catalog/import", catalog.Import{Records: []catalog.ImportRecord{{ID: "W1", Turtle: volume},
		{ID: "MW1", Turtle: prefixes + "bdr:MW1 a bdo:Instance ; bdo:instanceHasReproduction bdr:W1 ."}}}).Is(200)
	header := tr.Admin.Get("/outline/csv/bdr:W1").Is(200).Body
	row := ",X" + strings.Repeat(",", strings.Count(header, "Position")) + "T,part %d@en"
	rows := numbered(row+strings.Repeat(",", strings.Count(header, ",")-strings.Count(row, ","))+"\n", parts)
	tr.sends = append(tr.sends, func() {
		if tr.done("outline", tr.Admin.With("Content-Type", "text/csv").Put("/outline/csv/bdr:W1", header+rows)) {
			tr.done("outline as CSV", tr.Admin.Get("/outline/csv/bdr:W1"))
		}
	})
}

func (tr *trial) files(count int, extension string, make func(n int) string) {
	tr.add(count, func(n int) func() {
		content := make(n)
		return func() { tr.done("file", tr.Admin.Send(fmt.Sprint("f", n, extension), content)) }
	})
}

// run returns the server's peak memory, once all that the inputs set off has ended.
func (tr *trial) run() int64 {
	small := "/contents/" + tr.Admin.Submit(novel("<p>neap</p>").Bytes()).Is(200).Str(`mapping.@values.#(!%"*.*")`)
	var senders, readers sync.WaitGroup
	stop := make(chan struct{})
	for range 4 {
		readers.Go(func() { tr.read(small, stop) })
	}
	defer readers.Wait()
	defer close(stop)
	for _, send := range tr.sends {
		senders.Go(send)
	}
	senders.Wait()
	require.Eventually(tr.t, func() bool { return len(tr.Get("/readyz").At("jobs").Map()) == 0 }, time.Hour, time.Second/4)
	tr.Idle()
	return tr.PeakMemory()
}

func (tr *trial) read(page string, stop <-chan struct{}) {
	for {
		select {
		case <-stop:
			return
		case <-time.After(time.Second / 4):
		}
		assert.Equal(tr.t, 200, tr.Get("/readyz").Status)
		assert.Equal(tr.t, 200, tr.Browser().Follow(page).Status)
		var used float64
		_, value, _ := strings.Cut(tr.Get("/metrics").Body, "\npressmark_memory_used_bytes ")
		_, _ = fmt.Sscan(value, &used)
		tr.mu.Lock()
		tr.most = max(tr.most, used)
		tr.mu.Unlock()
	}
}

func (tr *trial) fourInputs(mibs float64, side, triples int) {
	tr.moderations(5, "<p>"+fill("ebb and flow ", mibs)+"</p>")
	tr.thumbnail("vast.png", clearPNG(side, false))
	tr.pages(8, fill(formula, mibs))
	tr.records(1, numbered(":P1 :p %d .\n", triples))
}

func TestTheFourInputsInSmall(t *testing.T) {
	t.Parallel()
	tr := newTrial(t, "256MiB")
	tr.fourInputs(0.4, 2700, 10_000)
	tr.run()
	assert.Equal(t, map[string]int{
		"book": 8, "page": 8, "JSON": 8, "comparison": 8, "thumbnail": 1, "moderations": 1, "record": 1, "record as JSON": 1,
	}, tr.outcomes)
	tr.Get("/metrics").Has("\npressmark_memory_used_bytes 0\n", "\npressmark_memory_waiting 0\n")
}

func measure(b *testing.B, work string, prepare func(*trial)) {
	tr := newTrial(b, "1GiB")
	prepare(tr)
	peak := tr.run()
	b.Logf("%v; at most %.0f MiB of the budget was in use", tr.outcomes, tr.most/mib)
	bench.Report(b, bench.Row{Work: work + ": peak memory", Beside: "`--memory`", Ours: bench.MiB(peak), Theirs: 1024, Unit: "MiB", AtMost: 1.25})
}

func BenchmarkMemoryBudget(b *testing.B) {
	measure(b, "Eight EPUBs of MathML, a PNG of 399 megapixels, the moderators' list and a million triples, all at once", func(tr *trial) {
		tr.fourInputs(26, 19_975, 999_999)
	})
}

// Each input is near the largest of its kind that fits, which tests its estimate.
func BenchmarkMemoryEstimates(b *testing.B) {
	for _, c := range []struct {
		name    string
		prepare func(*trial)
	}{
		{"wide XML", func(tr *trial) { tr.pages(3, fill("<br/>", 14)) }},
		{"deep XML", func(tr *trial) { tr.pages(3, fill(strings.Repeat("<i>", 500)+strings.Repeat("</i>", 500), 18)) }},
		{"ids and links", func(tr *trial) { tr.pages(3, numbered(`<a id="a%d" href="#a%[1]d"/>`, 700_000)) }},
		{"a huge attribute", func(tr *trial) { tr.pages(3, `<p title="`+fill("x", 90)+`"/>`) }},
		{"short words", func(tr *trial) { tr.pages(3, "<p>"+fill("a b ", 60)+"</p>") }},
		{"distinct words", func(tr *trial) { tr.pages(3, "<p>"+numbered("w%x ", 2_500_000)+"</p>") }},
		{"Chinese", func(tr *trial) { tr.pages(3, "<p>"+fill("潮汐涨落", 40)+"</p>") }},
		{"many small pages", func(tr *trial) {
			tr.books(3, func(n int) epubtest.Ordinary {
				many := book(n, "")
				for i := range 10_000 {
					many.Spine = append(many.Spine, epubtest.Item{Title: fmt.Sprint("Page ", i), Body: fmt.Sprint("<p>", n, " ", i, "</p>")})
				}
				return many
			})
		}},
		{"a recipe that copies", func(tr *trial) {
			tr.Admin.Put("/recipes/thrice", numbered("body:pass(%d) > div { copy-to: again }\nbody:pass(%[1]d)::after { content: pending(again) }\n", 2)).Is(200)
			tr.pages(3, fill(formula, 8), "recipe", "thrice")
		}},
		{"an interlaced PNG", func(tr *trial) { tr.thumbnail("a.png", clearPNG(6800, true)) }},
		{"a progressive JPEG", func(tr *trial) { tr.thumbnail("a.jpg", progressiveJPEG(5440)) }},
		{"a TIFF of one strip", func(tr *trial) { tr.thumbnail("a.tif", oneStripTIFF(6000)) }},
		{"many triples", func(tr *trial) { tr.records(3, numbered(":P%d :p :W%[1]d .\n", 340_000)) }},
		{"a long Turtle list", func(tr *trial) { tr.records(3, ":P1 :p ("+numbered("%d ", 300_000)+") .") }},
		{"a long Turtle literal", func(tr *trial) {
			tr.records(3, `:P1 <http://www.w3.org/2004/02/skos/core#prefLabel> "`+fill("ka kha ", 31)+`"@bo-x-ewts .`)
		}},
		{"a long outline", func(tr *trial) { tr.outline(65_000) }},
		{"a CSV dictionary", func(tr *trial) {
			tr.files(3, ".csv", func(int) string { return "headword,article\n" + numbered("ā%d,a word of some meaning\n", 600_000) })
		}},
		{"a long article", func(tr *trial) {
			tr.files(3, ".csv", func(int) string { return "headword,article\nā," + fill("a word ", 10) })
		}},
		{"a long issue", func(tr *trial) {
			tr.files(3, ".xml", func(n int) string { return issue(n, fill("<p>ebb <hi>and</hi> flow<lb/></p>", 9)) })
		}},
	} {
		b.Run(c.name, func(b *testing.B) { measure(b, "Work on "+c.name, c.prepare) })
	}
}

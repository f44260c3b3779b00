package drafts_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

func BenchmarkPreviewBesideBake(b *testing.B) {
	s := servertest.Start(b)
	d := publishStatistics(b, s)
	s.Idle()
	var ours, theirs []float64
	for round := range 5 {
		d.replace("Terminology", "<p", fmt.Sprintf("<p>Round %d</p><p", round)).Is(200)
		ours = append(ours, bench.Millis(func() { d.Get("/workspace" + d.path() + "/preview").Is(200).Has("Answer Key") }))
		theirs = append(theirs, bench.Millis(func() {
			_, stderr, err := servertest.Run(b, "bake", "textbook", corpus.Path(b, "baking", "books", "statistics.epub"), filepath.Join(b.TempDir(), "baked.xhtml"))
			require.NoError(b, err, stderr)
		}))
	}
	bench.Report(b, bench.Row{Work: "Previewing a draft of the whole textbook", Beside: "`pressmark bake`", Ours: bench.Median(ours), Theirs: bench.Median(theirs), Unit: "ms", AtMost: 3})
}

func BenchmarkTypingInTheLargestPage(b *testing.B) {
	s := servertest.Start(b)
	d := publishStatistics(b, s)
	s.Idle()
	tab := visit(browsertest.Open(b, s.URL), "OpenStaxCollege", "/workspace")
	// Each key is timed from its press until the frame that shows it is drawn.
	delay := func(title, words string) float64 {
		run(selectWords(ready(b, tab.Go("/workspace"+d.page(title))), words), `window.delays = [];
			addEventListener("keydown", key => requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - key.timeStamp))), true)`)
		for i, key := range strings.Repeat("some words ", 15) {
			tab.Keys(string(key)).Until(fmt.Sprint(`delays.length > `, i))
		}
		return bench.Percentile(browsertest.Eval[[]float64](saved(tab), `delays`), 95)
	}
	bench.Report(b, bench.Row{
		Work: "A key in the textbook's largest page, until it is drawn (95th percentile)", Beside: "a short page",
		Ours: delay("Practice Tests (1-4) and Final Exams", "grocery"), Theirs: delay("Introduction", "probably"), Unit: "ms",
	})
}

package app

import (
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
)

// BenchmarkBakeAgainstEasybake runs both programs on Introductory Statistics.
func BenchmarkBakeAgainstEasybake(b *testing.B) {
	baker := newBakeBench(b)
	easybake := []string{
		"env", "PYTHONUTF8=1", "PYTHONPATH=" + corpus.From(b, "PRESSMARK_TEST_EASYBAKE"),
		cmp.Or(os.Getenv("PRESSMARK_TEST_PYTHON"), "/usr/bin/python3"), "-m", "cnxeasybake.scripts.main",
	}
	var ours, theirs []processCost
	for in := baker.writeBook(1); b.Loop(); {
		theirs = append(theirs, baker.measure(easybake, in))
		for range 5 {
			ours = append(ours, baker.measure(baker.pressmark, in))
		}
	}
	own, other := typical(ours), typical(theirs)
	own.report(b, "Baking a textbook", other, "cnx-easybake")
}

// BenchmarkBakeTenfold bakes the same book, and one with its chapters ten times.
func BenchmarkBakeTenfold(b *testing.B) {
	baker := newBakeBench(b)
	var once, tenfold []processCost
	for small, large := baker.writeBook(1), baker.writeBook(10); b.Loop(); {
		once = append(once, baker.measure(baker.pressmark, small))
		tenfold = append(tenfold, baker.measure(baker.pressmark, large))
	}
	one, ten := typical(once), typical(tenfold)
	ten.report(b, "Baking ten times its chapters", one, "the book itself")
}

type bakeBench struct {
	*testing.B
	folder, recipe, book string
	pressmark            []string
}

type processCost struct{ seconds, mebibytes float64 }

func newBakeBench(b *testing.B) *bakeBench {
	if _, err := exec.LookPath("time"); err != nil {
		b.Skip("skipped: GNU time is not installed")
	}
	baker := &bakeBench{B: b, folder: b.TempDir(), recipe: corpus.Recipe(b, "statistics.css")}
	file, err := os.Open(corpus.Path(b, "baking", "books", "statistics.raw.xhtml.gz"))
	require.NoError(b, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	require.NoError(b, err)
	book, err := io.ReadAll(unzipped)
	require.NoError(b, err)
	baker.book, baker.pressmark = string(book), []string{filepath.Join(baker.folder, "pressmark"), "bake"}
	output, err := exec.Command("go", "build", "-o", baker.pressmark[0], "pressmark").CombinedOutput()
	require.NoError(b, err, "%s", output)
	return baker
}

var uuidStart = regexp.MustCompile(`[0-9a-f]{2}([0-9a-f]{6}-[0-9a-f]{4}-)`)

// writeBook repeats all pages and chapters, each copy with ids of its own.
func (b *bakeBench) writeBook(times int) string {
	start, end := strings.Index(b.book, "</nav>")+len("</nav>"), strings.LastIndex(b.book, "</body>")
	parts := []string{b.book[:end]}
	for i := 1; i < times; i++ {
		parts = append(parts, uuidStart.ReplaceAllString(b.book[start:end], fmt.Sprintf("%02x${1}", i)))
	}
	path := filepath.Join(b.folder, strconv.Itoa(times)+".xhtml")
	require.NoError(b, os.WriteFile(path, []byte(strings.Join(parts, "")+b.book[end:]), 0o600))
	return path
}

// measure asks GNU time for the peak, because a child of this process would
// report this process's memory as its own.
func (b *bakeBench) measure(program []string, in string) processCost {
	peakFile := filepath.Join(b.folder, "peak")
	args := slices.Concat([]string{"-f", "%M", "-o", peakFile}, program, []string{b.recipe, in, in + ".baked"})
	start := time.Now()
	output, err := exec.Command("time", args...).CombinedOutput()
	took := time.Since(start)
	require.NoError(b, err, "%s", output)
	require.NoError(b, os.Remove(in+".baked"))
	peak, err := os.ReadFile(peakFile)
	require.NoError(b, err)
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(peak)), 64)
	require.NoError(b, err)
	return processCost{took.Seconds(), kibibytes / 1024}
}

// typical gives the median time and the highest peak.
func typical(runs []processCost) processCost {
	slices.SortFunc(runs, func(x, y processCost) int { return cmp.Compare(x.seconds, y.seconds) })
	cost := runs[len(runs)/2]
	for _, run := range runs {
		cost.mebibytes = max(cost.mebibytes, run.mebibytes)
	}
	return cost
}

func (c processCost) report(b *testing.B, work string, other processCost, beside string) {
	bench.Report(b, bench.Row{Work: work, Beside: beside, Ours: c.seconds, Theirs: other.seconds, Unit: "s"})
	bench.Report(b, bench.Row{Work: work + ": peak memory", Beside: beside, Ours: c.mebibytes, Theirs: other.mebibytes, Unit: "MiB"})
}

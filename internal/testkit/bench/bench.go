// Package bench holds what the benchmarks share: timing, and the rows of the
// table that `make bench` prints.
package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// Row compares two figures of one run. Its ratio is Ours over Theirs.
type Row struct {
	Work, Beside string
	Ours, Theirs float64
	Unit         string
	// The aim for the ratio, if there is one.
	AtMost, AtLeast float64
	// Memory is the peak of Pressmark's process in bytes, if it was measured.
	Memory int64
}

// Report prints a row for deploy/bench to gather. A missed aim fails nothing.
func Report(b *testing.B, r Row) {
	b.Helper()
	ratio, aim, memory := r.Ours/r.Theirs, "", ""
	if r.AtMost > 0 {
		aim = "≤ " + figure(r.AtMost)
	} else if r.AtLeast > 0 {
		aim = "≥ " + figure(r.AtLeast)
	}
	if r.AtMost > 0 && ratio > r.AtMost || ratio < r.AtLeast {
		aim += ", missed"
	}
	if r.Memory > 0 {
		memory = figure(MiB(r.Memory)) + " MiB"
	}
	fmt.Printf("\n| %s | %s | **%s** | %s | %s : %s %s | %s |\n", r.Work, r.Beside, figure(ratio), aim, figure(r.Ours), figure(r.Theirs), r.Unit, memory)
}

// figure rounds to three digits.
func figure(value float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", value), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// MiB converts bytes.
func MiB(bytes int64) float64 { return float64(bytes) / (1 << 20) }

// Millis times work.
func Millis(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds() * 1000
}

// Tenfold reports how the time of some work grows with its surroundings. It takes the median of rounds that alternate.
func Tenfold(b *testing.B, work, beside string, rounds int, do func(large bool, round int)) {
	b.Helper()
	var small, large []float64
	for round := range rounds {
		small, large = append(small, Millis(func() { do(false, round) })), append(large, Millis(func() { do(true, round) }))
	}
	Report(b, Row{Work: work, Beside: beside, Ours: Median(large), Theirs: Median(small), Unit: "ms", AtMost: 1.5})
}

// Percentile is the value that p percent of the values do not pass.
func Percentile(values []float64, p float64) float64 {
	return slices.Sorted(slices.Values(values))[max(0, int(math.Ceil(float64(len(values))*p/100))-1)]
}

// Median is the middle value.
func Median(values []float64) float64 { return Percentile(values, 50) }

// Vocabulary is how many different words Words draws from.
const Vocabulary = 200_000

// Word spells a number in syllables that no English suffix rule touches.
func Word(n uint64) string {
	var word strings.Builder
	for n += 70; n > 0; n /= 70 {
		word.WriteString(string("bdfgklmnprstvz"[n%14]) + string("aeiou"[n%70/14]))
	}
	return word.String() + "k"
}

// Words makes texts whose words follow Zipf's law, as those of a language do.
func Words(random *rand.Rand) func(count int) string {
	zipf := rand.NewZipf(random, 1.07, 2, Vocabulary)
	return func(count int) string {
		drawn := make([]string, count)
		for i := range drawn {
			drawn[i] = Word(zipf.Uint64())
		}
		return strings.Join(drawn, " ")
	}
}

// Package bench holds what the benchmarks share: timing, and the rows of the
// table that `make bench` prints.
package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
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

// Percentile is the value that p percent of the values do not pass.
func Percentile(values []float64, p float64) float64 {
	return slices.Sorted(slices.Values(values))[max(0, int(math.Ceil(float64(len(values))*p/100))-1)]
}

// Median is the middle value.
func Median(values []float64) float64 { return Percentile(values, 50) }

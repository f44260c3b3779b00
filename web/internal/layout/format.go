package layout

import (
	"time"

	"github.com/dustin/go-humanize"
)

// Number adds thousands separators.
func Number(n int) string { return humanize.Comma(int64(n)) }

// Count puts a number before a noun whose plural ends in s.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Number(n) + " " + noun + "s"
}

// Size formats a file size in SI units.
func Size(bytes int64) string { return humanize.Bytes(uint64(bytes)) }

// Day is the date in UTC; empty for no time.
func Day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2 January 2006")
}

func dateTime(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 MST") }

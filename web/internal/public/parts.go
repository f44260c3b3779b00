package public

import (
	"cmp"
	"hash/crc32"
	"html/template"
	"net/http"

	"pressmark/internal/http/httpkit"
)

// link may carry a count, and be marked as the current one of a list.
type link struct {
	URL, Label string
	Count      int
	Current    bool
}

// shelfItem is a work on a shelf.
type shelfItem struct{ URL, Title, Byline, Cover, Language string }

// Hue colours the cover of a work that has none.
func (c shelfItem) Hue() uint32 { return crc32.ChecksumIEEE([]byte(c.Title)) % 360 }

// hit holds markup that was escaped or cleaned.
type hit struct {
	URL, Place string
	// Front is the first page of a book whose URL leads into it.
	Front          string
	Title, Snippet template.HTML
}

// tocEntry is a line of a table of contents.
type tocEntry struct {
	Title         template.HTML
	URL           string
	Current, Open bool
	Entries       []tocEntry
}

// facet is a list of links that each narrow a list, or widen it again.
type facet struct {
	Name  string
	Links []link
}

// toggle sets a parameter to a value, or drops it if it has that value already.
func toggle(r *http.Request, parameter, value, label string, count int) link {
	l := link{Label: cmp.Or(label, value), Count: count, Current: httpkit.Query(r, parameter) == value}
	if l.Current {
		value = ""
	}
	l.URL = httpkit.FirstPageWith(r, parameter, value)
	return l
}

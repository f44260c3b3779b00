package frame

import (
	"maps"
	"net/http"
	"net/url"
	"strconv"

	"pressmark/internal/httpkit"
)

// Pager is the place of one page in a list. The template "pager" shows it.
type Pager struct {
	Number int
	// Last and Total are zero for a list that is not counted.
	Last, Total int
	// Path and Query are the list's address.
	Path  string
	Query url.Values

	size int
	more bool
}

// PagerOf reads the parameter "page", for pages of so many items.
func PagerOf(r *http.Request, size int) *Pager {
	return &Pager{Number: httpkit.Number(r, "page", 1, 1), Path: r.URL.Path, Query: r.URL.Query(), size: size}
}

// Offset is how many items come before the page.
func (p *Pager) Offset() int { return (p.Number - 1) * p.size }

// Of notes the length of the list.
func (p *Pager) Of(total int) *Pager {
	p.Total, p.Last = total, max(1, (total+p.size-1)/p.size)
	p.more = p.Number < p.Last
	return p
}

// OnPage cuts the page out of a whole list.
func OnPage[T any](p *Pager, all []T) []T {
	return Cut(p.Of(len(all)), all[min(p.Offset(), len(all)):])
}

// Window is what to fetch of a list that is not counted: one more than the
// page, from which Cut learns that another follows.
func (p *Pager) Window() (offset, limit int) { return p.Offset(), p.size + 1 }

// Cut takes the items from the page's first on.
func Cut[T any](p *Pager, items []T) []T {
	p.more = len(items) > p.size
	return items[:min(len(items), p.size)]
}

// Previous is empty on the first page. From past the end, it leads to the last.
func (p *Pager) Previous() string {
	switch {
	case p.Number == 1:
		return ""
	case p.Last > 0 && p.Number > p.Last:
		return p.address(p.Last)
	}
	return p.address(p.Number - 1)
}

// Next is empty on the last page.
func (p *Pager) Next() string {
	if !p.more {
		return ""
	}
	return p.address(p.Number + 1)
}

func (p *Pager) address(number int) string {
	query := maps.Clone(p.Query)
	query.Set("page", strconv.Itoa(number))
	return (&url.URL{Path: p.Path, RawQuery: query.Encode()}).String()
}

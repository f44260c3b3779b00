package layout

import (
	"maps"
	"net/http"
	"net/url"
	"strconv"

	"pressmark/internal/http/httpkit"
)

// Pager is the place of one page in a list. The template "pager" shows it.
type Pager struct {
	Number int
	// Last and Total are zero for a list that is not counted.
	Last, Total int
	// Path and Query are the list's address.
	Path  string
	Query url.Values

	parameter string
	window    httpkit.Window
	more      bool
}

// PagerOf reads the parameter "page", for pages of size items.
func PagerOf(r *http.Request, size int) *Pager { return PagerBy(r, "page", size) }

// PagerBy is PagerOf for a second list on one page, with a parameter of its own.
func PagerBy(r *http.Request, parameter string, size int) *Pager {
	window := httpkit.NthPage(httpkit.Number(r, parameter, 1, 1), size)
	return &Pager{Number: window.Page(), Path: r.URL.Path, Query: r.URL.Query(), parameter: parameter, window: window}
}

// Label tells the pagers of one page apart.
func (p *Pager) Label() string {
	if p.parameter == "page" {
		return "More of this list"
	}
	return "More " + p.parameter
}

// Offset is how many items come before the page.
func (p *Pager) Offset() int { return p.window.Offset }

// WithTotal sets the length of the list.
func (p *Pager) WithTotal(total int) *Pager {
	_, next, last := p.window.Around(total)
	p.Total, p.Last, p.more = total, last, next > 0
	return p
}

// OnPage cuts the page out of a whole list.
func OnPage[T any](p *Pager, all []T) []T {
	return httpkit.Cut(all, p.WithTotal(len(all)).window)
}

// Window is what to fetch of a list that is not counted: one more than the
// page, from which Cut learns that another follows.
func (p *Pager) Window() (offset, limit int) { return p.Offset(), p.window.Limit + 1 }

// Cut trims the items fetched with Window to the page.
func Cut[T any](p *Pager, items []T) []T {
	p.more = len(items) > p.window.Limit
	return items[:min(len(items), p.window.Limit)]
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
	query.Set(p.parameter, strconv.Itoa(number))
	return (&url.URL{Path: p.Path, RawQuery: query.Encode()}).String()
}

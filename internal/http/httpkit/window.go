package httpkit

import (
	"net/http"
	"net/url"

	"pressmark/internal/fault"
)

// Window is the part of a list that a request asks for. Limit is above zero.
type Window struct{ Offset, Limit int }

// WindowOf reads the parameters "offset" and "limit".
func WindowOf(r *http.Request, usual, most int) (Window, error) {
	w := Window{Offset: Number(r, "offset", 0, 0), Limit: Number(r, "limit", 1, min(usual, most))}
	if w.Limit > most {
		return w, fault.New(fault.Invalid, "limit is above the limit of %d (--max-results).", most)
	}
	return w, nil
}

// PageOf reads the parameter "page".
func PageOf(r *http.Request, size int) Window { return NthPage(Number(r, "page", 1, 1), size) }

// NthPage counts from 1.
func NthPage(number, size int) Window { return Window{Offset: (number - 1) * size, Limit: size} }

// Page is the window's number, from 1.
func (w Window) Page() int { return w.Offset/w.Limit + 1 }

// Around numbers the pages beside the window in a list of total items. previous
// and next are 0 where there is none; a page past the end leads back to the last.
func (w Window) Around(total int) (previous, next, last int) {
	last = max(1, (total+w.Limit-1)/w.Limit)
	if w.Page() < last {
		next = w.Page() + 1
	}
	return min(w.Page()-1, last), next, last
}

// Cut is the part of a whole list that lies in the window.
func Cut[T any](all []T, w Window) []T {
	all = all[min(w.Offset, len(all)):]
	return all[:min(w.Limit, len(all))]
}

// FirstPageWith is the path and query of the first page of the request's list,
// with a parameter set or, if value is empty, dropped.
func FirstPageWith(r *http.Request, parameter, value string) string {
	query := r.URL.Query()
	query.Del("page")
	if query.Del(parameter); value != "" {
		query.Set(parameter, value)
	}
	return (&url.URL{Path: r.URL.Path, RawQuery: query.Encode()}).String()
}

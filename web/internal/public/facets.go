package public

import (
	"cmp"
	"net/http"
	"net/url"

	"pressmark/internal/http/httpkit"
)

// facet is a list of links that each narrow a list, or widen it again.
type facet struct {
	Name  string
	Links []link
}

// changed is the first page of the request's list, with a parameter set or, if value is empty, dropped.
func changed(r *http.Request, parameter, value string) string {
	query := r.URL.Query()
	query.Del("page")
	if query.Del(parameter); value != "" {
		query.Set(parameter, value)
	}
	return (&url.URL{Path: r.URL.Path, RawQuery: query.Encode()}).String()
}

// toggle sets a parameter to a value, or drops it if it has that value already.
func toggle(r *http.Request, parameter, value, label string, count int) link {
	l := link{Label: cmp.Or(label, value), Count: count, Current: httpkit.Query(r, parameter) == value}
	if l.Current {
		value = ""
	}
	l.URL = changed(r, parameter, value)
	return l
}

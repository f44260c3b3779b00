package httpkit

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"pressmark/internal/fault"
)

// Choose picks the media type that the request's Accept header ranks highest.
// Of equals it takes one that is named over one that a wildcard covers, and
// then the first offer. If none fits, the error is a fault.NotAcceptable.
func Choose(r *http.Request, offers ...string) (string, error) {
	accept := cmp.Or(strings.TrimSpace(strings.Join(r.Header.Values("Accept"), ",")), "*/*")
	chosen, best := "", rank{}
	for _, offer := range offers {
		if own := rankOf(offer, accept); own.weight > 0 && cmp.Or(cmp.Compare(own.weight, best.weight), own.precision-best.precision) > 0 {
			chosen, best = offer, own
		}
	}
	if chosen == "" {
		return "", fault.New(fault.NotAcceptable, "This address answers in %s.", strings.Join(offers, ", "))
	}
	return chosen, nil
}

// Prefer is Choose for a route that answers any Accept: if none fits, with the first offer.
func Prefer(r *http.Request, offers ...string) string {
	chosen, _ := Choose(r, offers...)
	return cmp.Or(chosen, offers[0])
}

type rank struct {
	weight    float64
	precision int
}

// rankOf lets the most precise range that covers a type give its weight.
func rankOf(offer, accept string) (best rank) {
	family, _, _ := strings.Cut(offer, "/")
	precisions := map[string]int{"*": 1, "*/*": 1, family + "/*": 2, offer: 3}
	for entry := range strings.SplitSeq(strings.ToLower(accept), ",") {
		name, parameters, _ := strings.Cut(entry, ";")
		own := rank{weightOf(parameters), precisions[strings.TrimSpace(name)]}
		if own.precision > 0 && cmp.Or(own.precision-best.precision, cmp.Compare(own.weight, best.weight)) > 0 {
			best = own
		}
	}
	return best
}

func weightOf(parameters string) float64 {
	for parameter := range strings.SplitSeq(strings.ReplaceAll(parameters, " ", ""), ";") {
		if value, isWeight := strings.CutPrefix(parameter, "q="); isWeight {
			if weight, err := strconv.ParseFloat(value, 64); err == nil {
				return min(weight, 1)
			}
		}
	}
	return 1
}

// Format is what a request to a path that the site and an API share asks for.
type Format int

// The formats.
const (
	JSON  Format = iota
	XHTML        // the archive's bare document
	Page         // the site's page for people
)

// Negotiate lets an extension decide. Without one, a browser, which names both
// HTML and XHTML, gets the site's page; a client that names XHTML gets that;
// all others get JSON.
func Negotiate(r *http.Request) Format {
	accept := r.Header.Get("Accept")
	switch {
	case strings.HasSuffix(r.URL.Path, ".json"):
		return JSON
	case strings.HasSuffix(r.URL.Path, ".html"):
		return XHTML
	case !strings.Contains(accept, "application/xhtml+xml"):
		return JSON
	case strings.Contains(accept, "text/html"):
		return Page
	}
	return XHTML
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		if name, parameters, _ := strings.Cut(coding, ";"); strings.EqualFold(strings.TrimSpace(name), "gzip") {
			return weightOf(parameters) > 0
		}
	}
	return false
}

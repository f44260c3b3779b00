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

// answerPreflight lets a page of any origin ask for a format and show a key.
// Browsers add no cookie to such requests, as the allowed origin is "*".
func answerPreflight(h http.Header, r *http.Request) {
	const name = "Access-Control-Allow-Headers"
	if r.Header.Get("Access-Control-Request-Headers") != "" {
		h.Set(name, h.Get(name)+",accept,range,if-none-match,authorization,x-api-key,access-token,idempotency-key")
		h.Set("Access-Control-Max-Age", "7200")
	}
}

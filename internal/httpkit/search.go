package httpkit

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
)

// Search is a query parameter that holds words to look for, trimmed, of at
// most limit characters.
func Search(r *http.Request, name string, limit int) (string, error) {
	words := Query(r, name)
	if utf8.RuneCountInString(words) > limit {
		return "", fault.New(fault.Invalid, "%q is longer than the limit of %d characters (--max-query).", name, limit)
	}
	return strings.TrimSpace(words), nil
}

// Limit is the query parameter that says how long a page of results is.
func Limit(r *http.Request, usual, most int) (int, error) {
	limit := Number(r, "limit", 1, min(usual, most))
	if limit > most {
		return 0, fault.New(fault.Invalid, "limit is above the limit of %d (--max-results).", most)
	}
	return limit, nil
}

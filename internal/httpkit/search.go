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

package httpkit

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gorilla/mux"

	"pressmark/internal/fault"
)

// Truthy reads a flag as CNX clients write it. All else is false.
func Truthy(value string) bool {
	return slices.Contains([]string{"true", "t", "yes", "y", "on", "1"}, strings.ToLower(strings.TrimSpace(value)))
}

// Query is a query parameter, safe to pass to PostgreSQL.
func Query(r *http.Request, name string) string { return Storable(r.URL.Query().Get(name)) }

// Number is an integer query parameter. A malformed value, and any value below least,
// gives the fallback.
func Number(r *http.Request, name string, least, fallback int) int {
	n, err := strconv.ParseInt(Query(r, name), 10, 32)
	if err != nil || int(n) < least {
		return fallback
	}
	return int(n)
}

// ID is the path variable "id", the number of a thing such as a publication.
func ID(r *http.Request, thing string) (int64, error) {
	id, err := strconv.ParseInt(Var(r, "id"), 10, 64)
	if err != nil || id < 1 {
		return 0, fault.New(fault.NotFound, "There is no %s %q.", thing, Var(r, "id"))
	}
	return id, nil
}

// Var is a variable of the matched pattern, unescaped and safe to pass to PostgreSQL.
func Var(r *http.Request, name string) string {
	value := mux.Vars(r)[name]
	if unescaped, err := url.PathUnescape(value); err == nil {
		value = unescaped
	}
	return Storable(value)
}

// Storable replaces what PostgreSQL would refuse in text. Dropping a NUL, as
// postgres.Storable does, would let one name pass for another.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

// Search is a query parameter that holds words to look for, trimmed, of at
// most limit characters.
func Search(r *http.Request, name string, limit int) (string, error) {
	return SearchText(name, Query(r, name), limit)
}

// SearchText is Search for words from elsewhere in the request.
func SearchText(name, words string, limit int) (string, error) {
	if utf8.RuneCountInString(words) > limit {
		return "", fault.New(fault.Invalid, "%q is longer than the limit of %d characters (--max-query).", name, limit)
	}
	return strings.TrimSpace(words), nil
}

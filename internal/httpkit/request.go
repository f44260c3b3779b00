package httpkit

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"pressmark/internal/fault"
)

// Format is what a request at a shared address asks for.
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

// Truthy reads a flag as CNX clients write it. All else is false.
func Truthy(value string) bool {
	return slices.Contains([]string{"true", "t", "yes", "y", "on", "1"}, strings.ToLower(strings.TrimSpace(value)))
}

// Query is a query parameter, fit for a database query.
func Query(r *http.Request, name string) string { return Storable(r.URL.Query().Get(name)) }

// Number is a query parameter that counts. Junk, and any value below least,
// gives the fallback.
func Number(r *http.Request, name string, least, fallback int) int {
	n, err := strconv.ParseInt(Query(r, name), 10, 32)
	if err != nil || int(n) < least {
		return fallback
	}
	return int(n)
}

// ID is a path variable that numbers a thing, such as a publication.
func ID(r *http.Request, thing string) (int64, error) {
	id, err := strconv.ParseInt(Var(r, "id"), 10, 64)
	if err != nil || id < 1 {
		return 0, fault.New(fault.NotFound, "There is no %s %q.", thing, Var(r, "id"))
	}
	return id, nil
}

// Body reads a whole request body of at most limit bytes.
func Body(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	var body bytes.Buffer
	var err error
	if r.ContentLength <= limit {
		body.Grow(int(r.ContentLength) + bytes.MinRead) // growing by steps would take twice the memory
		_, err = body.ReadFrom(http.MaxBytesReader(w, r.Body, limit))
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || r.ContentLength > limit {
		return nil, fault.New(fault.TooLarge, "The body is larger than the limit of %d bytes (--max-body).", limit)
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "The body could not be read: %w", err)
	}
	return body.Bytes(), nil
}

// Decode reads a JSON body, in UTF-8 or with a byte-order mark.
func Decode[T any](w http.ResponseWriter, r *http.Request, limit int64) (value T, err error) {
	body, err := Body(w, r, limit)
	if err != nil {
		return value, err
	}
	if len(body) > 0 && body[0] >= utf8.RuneSelf { // a byte-order mark
		body, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), body)
	}
	if err == nil {
		err = json.Unmarshal(body, &value)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, fault.New(fault.Invalid, "The JSON body has the wrong shape at byte %d: %q cannot be %s.", wrong.Offset, "."+wrong.Field, wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return value, fault.New(fault.Invalid, "The body is not valid JSON at byte %d: %w.", syntax.Offset, err)
	}
	if err != nil {
		return value, fault.New(fault.Invalid, "The JSON body holds an invalid value: %w.", err)
	}
	if nul := []byte(`\u0000`); bytes.Contains(body, nul) && bytes.Contains(bytes.ReplaceAll(body, []byte(`\\`), nil), nul) {
		return value, fault.New(fault.Invalid, "The JSON body holds a NUL character.")
	}
	return value, nil
}

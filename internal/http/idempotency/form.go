package idempotency

import (
	"bytes"
	"crypto/sha256"
	"io"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// FormField holds the key of a form, as a browser sends no header for it. It
// must come near the start of the form, with a value that needs no escaping.
//
// A page gives its forms one key, and a person may change a form and send it
// again. So such a key stands for one write for each body that it comes with,
// and a refusal is not kept.
const FormField = "form-key"

const (
	// MaxFormKey is the length of the longest key that a form may have.
	MaxFormKey = 2000
	// formWait is long, since a person cannot be told to retry as a program can.
	formWait = 2 * time.Minute
	// anonymousFormLife covers a double click, and keeps strangers from filling the table.
	anonymousFormLife = time.Minute
)

var (
	errRepeated        = fault.New(fault.Conflict, "This form was sent before.")
	errFormUnderWay    = fault.New(fault.Unavailable, "This form was sent before, and is still being worked on. Reload this page to see how it ends.")
	errFormInterrupted = fault.New(fault.Unavailable, "This form was sent before and cut off, so it may have taken effect. Open its page again to see whether it did.")
)

// The first group of these is what is cut from a body, and the second is the key.
var (
	keyInQuery = regexp.MustCompile(`(?:^|&)(` + FormField + `=([\w.-]{22,})(?:&|$))`)
	keyInPart  = regexp.MustCompile(`(?:^|\r\n)(--\S+\r\nContent-Disposition: form-data; name="` + FormField + `"\r\n\r\n([\w.-]{22,})\r\n)`)
)

// FormKey is the key that a request's form had, or empty.
func FormKey(r *http.Request) string { return r.Header.Get(FormField) }

// takeFormKey moves the key from the body to the header, so that no route takes it for one of its own fields.
func takeFormKey(r *http.Request) {
	r.Header.Del(FormField)
	if r.Method != http.MethodPost || r.Header[Header] != nil || httpkit.CredentialInHeader(r) {
		return
	}
	pattern, boundary := keyInQuery, ""
	switch mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType {
	case "application/x-www-form-urlencoded":
	case "multipart/form-data":
		pattern, boundary = keyInPart, "--"+parameters["boundary"]+"\r\n"
	default:
		return
	}
	start, _ := io.ReadAll(io.LimitReader(r.Body, 2*MaxFormKey)) // the route meets the same error
	if at := pattern.FindSubmatchIndex(start); at != nil && bytes.HasPrefix(start[at[2]:], []byte(boundary)) {
		r.Header.Set(FormField, string(start[at[4]:at[5]]))
		start = slices.Delete(start, at[2], at[3])
	}
	r.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(bytes.NewReader(start), r.Body), r.Body}
}

// findForm gives a form, whose body has ended, its own id. It fails with errRepeated if that has a reply.
func (a *Attempt) findForm() (err error) {
	id := sha256.Sum256(slices.Concat(a.id, a.digest))
	a.id = id[:]
	if a.first, err = a.find(a.ctx); a.first.Reply != nil {
		return errRepeated
	}
	return err
}

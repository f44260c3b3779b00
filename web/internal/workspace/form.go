package workspace

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

const maxPlainForm = 64 << 10

// doneMessages are the flash messages shown after a redirect. The URL carries
// only the key, so a crafted link cannot inject text.
var doneMessages = map[string]string{
	"approved": "Approved.", "rejected": "Rejected. The publisher will see your reason.",
	"answered": "Your answers are recorded.", "saved": "Saved.", "password": "Your password is changed, and your other logins have ended.",
	"withdrawn": "Withdrawn.", "restored": "Restored.", "revoked": "The key is revoked.",
	"retried": "It will be tried again now.", "erased": "The user is erased.",
}

// form is the submitted values, and the result to show with them.
type form struct {
	url.Values
	Problem, Done string
	// Secret is shown this once.
	Secret string
	// result is whatever else an action leaves for its page.
	result any
}

func formInQuery(r *http.Request) *form {
	f := &form{Done: doneMessages[httpkit.Query(r, "done")]}
	f.setValues(r.URL.Query())
	return f
}

// setValues normalises the CRLF line endings that browsers send.
func (f *form) setValues(values url.Values) {
	f.Values = url.Values{}
	for name, texts := range values {
		for _, text := range texts {
			f.Add(name, httpkit.Storable(strings.ReplaceAll(text, "\r\n", "\n")))
		}
	}
}

func (f *form) read(w http.ResponseWriter, r *http.Request, limit int64) error {
	r.Body, f.Done = http.MaxBytesReader(w, r.Body, limit), ""
	err := r.ParseForm()
	if err == nil {
		err = r.ParseMultipartForm(limit)
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return fault.New(fault.TooLarge, "The form is larger than the limit of %d bytes.", limit)
	}
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return fault.New(fault.Invalid, "The form is cut off or malformed: %w", err)
	}
	f.setValues(r.PostForm)
	return nil
}

// uploadedFile is the content of the chosen file; nil if none was chosen.
func uploadedFile(r *http.Request) ([]byte, error) {
	chosen, _, err := r.FormFile("file")
	if err != nil {
		return nil, nil // it was read with the form, so it can only be absent
	}
	defer chosen.Close()
	return io.ReadAll(chosen)
}

func (f *form) trimmed(name string) string { return strings.TrimSpace(f.Get(name)) }

// Checked reports whether a box or button with this value was sent.
func (f *form) Checked(name string, value string) bool { return slices.Contains(f.Values[name], value) }

func (f *form) groups() []access.Group {
	groups := []access.Group{}
	for _, name := range f.Values["group"] {
		groups = append(groups, access.Group(name))
	}
	return groups
}

// pagerAt pages the list at path, which a refused form also shows at the form's
// own address. Its links do not repeat a flash message.
func pagerAt(path string, r *http.Request, size int) *layout.Pager {
	p := layout.PagerOf(r, size)
	p.Path = path
	p.Query.Del("done")
	return p
}

// choice is an option of a select.
type choice struct{ Value, Label string }

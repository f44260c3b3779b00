package workspace

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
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

// lineError is an error in a text, with its line number; 0 if that is not known.
type lineError struct {
	Text string
	Line int
}

var lineNumber = regexp.MustCompile(`\bline (\d+)|:(\d+):\d+`)

func lineIn(message string) (line int) {
	if found := lineNumber.FindStringSubmatch(message); found != nil {
		line, _ = strconv.Atoi(found[1] + found[2])
	}
	return line
}

// splitErrors splits the form's problem into a heading, which it leaves there,
// and an error for each further line. A lone heading that names a line becomes an error too.
func splitErrors(f *form, field string) (errs []lineError) {
	heading, rest, listed := strings.Cut(f.Problem, "\n")
	if line := lineIn(heading); line > 0 && !listed {
		f.Problem = "The text cannot be read, so nothing was saved."
		return []lineError{{strings.Replace(heading, "line "+strconv.Itoa(line)+", ", "", 1), line}}
	}
	f.Problem = heading
	lines := strings.Split(f.Get(field), "\n")
	for text := range strings.Lines(rest) {
		errs = append(errs, lineError{strings.TrimSpace(text), lineAbout(lines, strings.Fields(text))})
	}
	return errs
}

// lineAbout finds where a subject is described and, if it has it there, a property.
func lineAbout(lines, terms []string) (line int) {
	terms = append(terms, "", "")
	subject, property := strings.TrimSuffix(terms[0], ":"), strings.TrimSuffix(terms[1], ":")
	for i, text := range lines {
		words := strings.Fields(text)
		switch {
		case len(words) == 0:
		case line == 0 && words[0] == subject && strings.HasPrefix(text, subject):
			line = i + 1
		case line > 0 && words[0] == property:
			return i + 1
		}
		if line > 0 && strings.HasSuffix(strings.TrimSpace(text), ".") {
			break
		}
	}
	return line
}

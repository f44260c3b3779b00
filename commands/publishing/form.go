package publishing

import (
	"cmp"
	"io"
	"mime/multipart"
	"net/url"
	"strings"
	"unicode/utf8"

	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/spool"
)

const (
	maxFieldBytes = 64 << 10
	maxFields     = 100
)

var errNoFile = fault.New(fault.Invalid, "Missing EPUB in POST body.")

// form is the multipart body of an upload.
type form struct {
	temp   spool.Store
	parts  []intake.Part
	fields url.Values
}

func (f *form) readParts(parts *multipart.Reader, maxFiles int) error {
	f.fields = url.Values{}
	for read := 0; read-len(f.parts) <= maxFields && len(f.parts) <= maxFiles; read++ {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF means that the form was cut off
			return nil
		}
		if err != nil {
			return err
		}
		if name := part.FormName(); name == "epub" || name == "file" {
			err = f.readFile(part)
		} else {
			err = f.readField(part)
		}
		if err != nil {
			return err
		}
	}
	return fault.New(fault.TooLarge, "The form passes the limit of %d fields or of %d files (--max-entries).", maxFields, maxFiles)
}

func (f *form) readFile(part *multipart.Part) error {
	content, err := f.temp.Add(func(w io.Writer) error {
		_, err := io.Copy(w, part)
		return err
	})
	f.parts = append(f.parts, intake.Part{Name: cmp.Or(httpkit.Storable(part.FileName()), "upload"), Content: content})
	return err
}

func (f *form) readField(part *multipart.Part) error {
	value, err := io.ReadAll(io.LimitReader(part, maxFieldBytes+1))
	text := strings.TrimSpace(strings.TrimPrefix(string(value), "\uFEFF"))
	switch {
	case err != nil:
		return err
	case len(value) > maxFieldBytes && part.FileName() != "":
		return fault.New(fault.Invalid, "%w Send the file in the field 'epub' or 'file', not %q.", errNoFile, part.FormName())
	case part.FileName() != "" && !utf8.ValidString(text):
		return nil // a file in a field that nothing reads
	case len(value) > maxFieldBytes:
		return fault.New(fault.TooLarge, "The field %q is longer than the limit of %d bytes.", part.FormName(), maxFieldBytes)
	case !utf8.ValidString(text) || strings.ContainsRune(text, 0):
		return fault.New(fault.Invalid, "The field %q is not UTF-8 text.", part.FormName())
	}
	f.fields.Add(part.FormName(), text)
	return nil
}

// field is the last value that was sent under a name.
func (f *form) field(name string) string {
	if values := f.fields[name]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// authors also takes several names in one field, a line each, as the site's form sends them.
func (f *form) authors() (names []string) {
	for line := range strings.Lines(strings.Join(f.fields["author"], "\n")) {
		if name := strings.TrimSpace(line); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (f *form) options() (opts intake.Options, err error) {
	opts = intake.Options{
		Message: f.field("message"), License: f.field("license"), Recipe: f.field("recipe"),
		Title: f.field("title"), Language: f.field("language"), Siglum: f.field("siglum"), Scheme: f.field("scheme"),
		Access: access.Level(strings.ToLower(f.field("access"))),
		Description: intake.Description{
			Authors: f.authors(), Summary: f.field("summary"), Publisher: f.field("publisher"), Issued: f.field("issued"),
			DOI: f.field("doi"), ISBN: f.field("isbn"), Series: f.field("series"),
		},
	}
	if opts.Access != "" && opts.Access != access.Open && opts.Access != access.Restricted {
		return opts, fault.New(fault.Invalid, "The field 'access' is %q; it must be %q or %q.", f.field("access"), access.Open, access.Restricted)
	}
	if replaces := f.field("replaces"); replaces != "" {
		if opts.Replaces, err = ident.ParseUUID(replaces); err != nil {
			return opts, fault.New(fault.Invalid, "The field 'replaces' must be the uuid of a book, not %q.", replaces)
		}
	}
	return opts, nil
}

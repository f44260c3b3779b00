package publishing

import (
	"cmp"
	"io"
	"mime/multipart"
	"net/http"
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
	fields map[string]string
}

// receive streams the upload to disk.
func (f *form) receive(w http.ResponseWriter, r *http.Request, limits Limits) error {
	err := httpkit.Upload(w, r, limits.Upload, func() error {
		parts, err := r.MultipartReader()
		if err != nil {
			return errNoFile
		}
		return f.readParts(parts, limits.Intake.Entries)
	})
	if err == nil && len(f.parts) == 0 {
		return errNoFile
	}
	return err
}

func (f *form) readParts(parts *multipart.Reader, maxFiles int) error {
	f.fields = map[string]string{}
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
	f.fields[part.FormName()] = text
	return nil
}

func (f *form) options() (opts intake.Options, err error) {
	opts = intake.Options{
		Message: f.fields["message"], License: f.fields["license"], Recipe: f.fields["recipe"],
		Title: f.fields["title"], Language: f.fields["language"], Siglum: f.fields["siglum"], Scheme: f.fields["scheme"],
		Access: access.Level(strings.ToLower(f.fields["access"])),
	}
	if opts.Access != "" && opts.Access != access.Open && opts.Access != access.Restricted {
		return opts, fault.New(fault.Invalid, "The field 'access' is %q; it must be %q or %q.", f.fields["access"], access.Open, access.Restricted)
	}
	if replaces := f.fields["replaces"]; replaces != "" {
		if opts.Replaces, err = ident.ParseUUID(replaces); err != nil {
			return opts, fault.New(fault.Invalid, "The field 'replaces' must be the uuid of a book, not %q.", replaces)
		}
	}
	return opts, nil
}

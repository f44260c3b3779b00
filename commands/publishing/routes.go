package publishing

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"unicode/utf8"

	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/spool"
)

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	anyone := access.Require()
	r.Post("/publications", httpkit.Only(s.postPublication, anyone), httpkit.StreamsBody)
	r.Post("/publications/{id}/license-acceptances/{uid}", httpkit.Only(s.postAnswers(rights.License), anyone))
	r.Post("/publications/{id}/role-acceptances/{uid}", httpkit.Only(s.postAnswers(rights.Roles), anyone))
	r.Post("/moderations/{id}", httpkit.Only(s.postModeration, access.Require(access.Moderating...)))
}

func (s *Service) postPublication(w http.ResponseWriter, r *http.Request) error {
	id, err := s.Receive(w, r)
	if err != nil {
		return err
	}
	reply, err := s.Describe(r.Context(), id)
	if err != nil {
		notice := fmt.Sprintf("The upload was recorded, but cannot be described yet. Follow it at /publications/%d.", id)
		if outage := postgres.Outage(err); outage != nil {
			notice, err = outage.Notice+" "+notice, errors.New(err.Error())
		}
		return &fault.Outage{Kind: fault.Unavailable, Notice: notice, Cause: err}
	}
	return httpkit.Reply(w, http.StatusOK, reply)
}

// Receive streams a multipart form to disk, and runs it as a [Submit]. The site's upload form posts the same fields.
func (s *Service) Receive(w http.ResponseWriter, r *http.Request) (int64, error) {
	f := form{temp: spool.Store{Dir: s.Spool}}
	defer f.temp.Close()
	if err := f.receive(w, r, s.Limits); err != nil {
		return 0, err
	}
	options, err := f.options()
	if err != nil {
		return 0, err
	}
	return Submit{Caller: access.CallerOf(r.Context()), Files: f.parts, Options: options, Trial: httpkit.Truthy(f.fields["pre-publication"])}.Run(r.Context(), s)
}

// existingID answers 404 for an unknown publication before the body is looked at.
func (s *Service) existingID(r *http.Request) (int64, error) {
	id, err := httpkit.ID(r, "publication")
	if err == nil {
		_, err = s.load(r.Context(), id)
	}
	return id, err
}

func (s *Service) postAnswers(topic rights.Topic) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		cmd := AnswerDocuments{Caller: access.CallerOf(r.Context()), User: httpkit.Var(r, "uid"), Topic: topic}
		if err := rights.CheckActsFor(cmd.Caller, cmd.User); err != nil {
			return err
		}
		if cmd.Publication, err = s.existingID(r); err != nil {
			return err
		}
		body, err := httpkit.Decode[struct {
			Documents []DocumentAnswer `json:"documents"`
		}](w, r, s.Limits.Body)
		if err != nil {
			return err
		}
		if cmd.Documents = body.Documents; cmd.Documents == nil {
			return fault.New(fault.Invalid, "The body needs a list of 'documents'.")
		}
		return cmp.Or[error](cmd.Run(r.Context(), s), httpkit.Redirect{Status: http.StatusFound, Location: s.Site.URL(r, r.URL.EscapedPath())})
	}
}

func (s *Service) postModeration(w http.ResponseWriter, r *http.Request) error {
	id, err := s.existingID(r)
	if err != nil {
		return err
	}
	body, err := httpkit.Decode[struct {
		Accepted any    `json:"is_accepted"`
		Reason   string `json:"reason"`
	}](w, r, s.Limits.Body)
	accepted, valid := body.Accepted.(bool)
	switch {
	case err != nil:
		return fault.New(fault.KindOf(err), "Missing or invalid 'is_accepted' value. %w", err)
	case !valid:
		return fault.New(fault.Invalid, "Missing or invalid 'is_accepted' value.")
	}
	err = Moderate{Caller: access.CallerOf(r.Context()), Publication: id, Approve: accepted, Reason: body.Reason}.Run(r.Context(), s)
	return httpkit.StatusUnless(err, w, http.StatusAccepted)
}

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

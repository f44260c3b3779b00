package intake

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/blob"
	"pressmark/internal/fault"
)

// Format reads a kind of upload other than an EPUB. Its works take the road of
// an ordinary EPUB: the caller publishes, and accepts by submitting.
type Format interface {
	// Name is what the format reads, for the refusal of a file that none does.
	Name() string
	// Recognizes looks only at how the files start.
	Recognizes(files []File) bool
	// Read adds the works to the draft. An error refuses the whole upload; if
	// the files are at fault, it is a fault.Invalid that names file and place.
	Read(d Draft, files []File) error
}

// OpenParts is Open for an upload of any kind, in one or more parts. Formats
// are asked in order.
func OpenParts(parts []Part, limits Limits, formats ...Format) (*Upload, error) {
	first := parts[0]
	var notEPUB error
	if len(parts) == 1 {
		upload, err := Open(first.Content, first.Content.Size(), first.Name, limits)
		if notEPUB = err; !fault.Is(err, fault.Invalid) {
			return upload, err
		}
	}
	u := &Upload{name: fileName(first.Name), parts: parts, limits: limits.withDefaults()}
	u.unpacked = &unpacker{limits: u.limits, several: len(parts) > 1}
	if err := u.recognize(parts, formats, notEPUB); err != nil {
		return nil, errors.Join(err, u.Close())
	}
	return u, nil
}

func (u *Upload) recognize(parts []Part, formats []Format, notEPUB error) error {
	for _, part := range parts {
		if err := u.unpacked.unpack(fileName(part.Name), part.Content, 0); err != nil {
			return u.refusal(err)
		}
	}
	files := u.unpacked.files
	if slices.ContainsFunc(files, func(f File) bool { return strings.HasSuffix(strings.ToLower(f.Name), "meta-inf/container.xml") }) {
		return cmp.Or(notEPUB, fault.New(fault.Invalid, "The upload holds an EPUB beside other files. Send each book as a publication of its own."))
	}
	names := []string{"an EPUB"}
	for _, format := range formats {
		if u.format = format; format.Recognizes(files) {
			return nil
		}
		names = append(names, format.Name())
	}
	cause := cmp.Or(notEPUB, u.refusal(fault.New(fault.Invalid, "none of its %d files can be published", len(files))))
	return fault.New(fault.Invalid, "%w. An upload is %s.", cause, strings.Join(names, ", or "))
}

// Draft is a submission that a Format is putting together. Nothing is stored
// until all of it has passed.
type Draft struct{ r *reading }

// Context is the request's.
func (d Draft) Context() context.Context { return d.r.ctx }

// Options are the fields sent with the upload.
func (d Draft) Options() Options { return d.r.opts }

// Limits bound the upload.
func (d Draft) Limits() Limits { return d.r.limits }

// Blobs is for reading what an earlier version stored.
func (d Draft) Blobs() blob.Store { return d.r.blobs }

// Warn notes a fault that does not refuse the upload.
func (d Draft) Warn(file, format string, args ...any) { d.r.warn(file, format, args...) }

// Text makes a title, name or identifier fit for a manifest: one line, within
// the limit. One that is too long refuses the upload.
func (d Draft) Text(file, name, value string) string { return d.r.field(file, name, value) }

// Head is the newest version of a work, if there is one that the caller may read.
func (d Draft) Head(id uuid.UUID) *content.Published { return d.r.readable(ident.Ident{UUID: id}) }

// Resource stages a file to be served at /resources.
func (d Draft) Resource(file File, mediaType string) (content.Resource, error) {
	resource := d.r.stageFile(file.Name, mediaType, file.Open)
	return resource, d.r.err
}

// Body stages what write writes, through a temporary file. write must not call
// Body itself.
func (d Draft) Body(write func(io.Writer) error) (blob.Hash, error) {
	return d.r.stage.addWritten(write)
}

// Add checks a work and puts it into the submission. Its licence is the one
// that was sent, else its own, else all rights reserved; the publisher is
// credited. An unchanged work keeps its version if it has a Fingerprint.
func (d Draft) Add(work content.Work, file string) error {
	r, m := d.r, &work.Metadata
	var problems []publication.Problem
	if given := d.Text(file, "licence", r.opts.License); given != "" {
		var known bool
		if m.License, known = content.RecognizeLicense(given); !known {
			problems = append(problems, publication.InvalidLicense(given))
		}
	}
	m.License = cmp.Or(m.License, content.AllRightsReserved)
	if m.Credits == nil {
		m.Credits = map[content.Role][]content.Person{}
	}
	m.Credits[content.Publisher] = []content.Person{r.submission.Publisher}
	if work.Fingerprint != "" {
		work.Fingerprint = digest(work.Fingerprint + m.License.URL + m.License.Name)
	}
	if i := slices.IndexFunc(r.submission.Works, func(w content.Work) bool { return w.UUID == work.UUID }); i >= 0 {
		r.invalid("%s and %s are both the %s %s", r.drafted[i].file, file, work.Kind, work.Source)
	}
	r.add(work)
	r.drafted = append(r.drafted, drafted{file, problems})
	return r.err
}

type drafted struct {
	file     string
	problems []publication.Problem
}

func readFormat(r *reading) {
	if r.fail(r.format.Read(Draft{r}, r.unpacked.files)); len(r.submission.Works) == 0 {
		r.invalid("it holds nothing to publish")
	}
	r.loadClaims(r.submission.UUIDs()...)
	r.settleAccess(r.submission.UUIDs())
	for i, work := range r.submission.Works {
		r.check(work, r.drafted[i].file, r.drafted[i].problems)
	}
}

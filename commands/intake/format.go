package intake

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/zipfile"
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
	cause := notEPUB
	if len(parts) > 1 {
		cause = u.refusal(fault.New(fault.Invalid, "none of its %d files can be published", len(files)))
	} else if !meantAsEPUB(parts[0]) {
		cause = u.refusal(fault.New(fault.Invalid, "it cannot be published on its own"))
	}
	return fault.New(fault.Invalid, "%w. An upload is %s. Files that belong together go in one upload.", cause, strings.Join(names, ", or "))
}

// meantAsEPUB tells whether the sender would want to hear why a part is no EPUB.
func meantAsEPUB(part Part) bool {
	return zipfile.MediaType(part.Content) != "" || strings.EqualFold(path.Ext(part.Name), ".epub")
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

package intake

import (
	"cmp"
	"io"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/zipfile"
)

// Zip is the upload as it was sent, if that is one zip file which holds all the
// files itself.
func (d Draft) Zip() (File, bool) {
	parts := d.r.parts
	return fileOf(parts[0].Name, parts[0].Content), len(parts) == 1 && d.r.unpacked.shelved == 0 && zipfile.MediaType(parts[0].Content) == "application/zip"
}

// Write makes a temporary file, which lasts until the upload is stored.
func (d Draft) Write(name string, write func(io.Writer) error) (File, error) {
	written, err := d.r.stage.shelf.Add(write)
	if err != nil {
		return File{}, err
	}
	return fileOf(name, written), nil
}

// Language is the tag that was sent, else the stated one if it is well-formed.
func (d Draft) Language(stated string) (string, error) {
	given := d.r.opts.Language
	if given != "" && wellFormed(given) == "" {
		return "", fault.New(fault.Invalid, `the field 'language' must be a tag such as "en" or "pt-BR", not %q`, shorten(given, longestFoundTitle))
	}
	return wellFormed(cmp.Or(given, stated)), nil
}

// Extend ties the upload to a published work: the publisher needs permission
// for it, and the upload takes its access level.
func (d Draft) Extend(id uuid.UUID) (*content.Published, error) {
	r := d.r
	r.loadClaims(id)
	head := r.readable(ident.Ident{UUID: id})
	switch {
	case r.err != nil:
		return nil, r.err
	case head == nil:
		return nil, fault.New(fault.Invalid, "the field 'replaces' names %s, which is no published work that you may read", id)
	case !r.claims[id].MayPublish:
		r.refuse(publication.NotAllowed(id))
	case r.opts.Access != "" && r.opts.Access != head.Access:
		r.refuse(publication.InvalidMetadata("access", string(r.opts.Access), "'"+id.String()+"' was published as "+string(head.Access)+", and stays so."))
	}
	r.opts.Access = head.Access
	return head, nil
}

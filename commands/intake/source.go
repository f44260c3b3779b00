package intake

import (
	"cmp"
	"context"
	"io"
	"path"
	"strings"
	"time"

	"pressmark/internal/format/zipfile"
)

// AsBook, in Options.As, asks that a Word file be converted, and not kept as a library file.
const AsBook = "book"

// OpenPartsAs is OpenPartsContext for an upload that came with the field Options.As.
func OpenPartsAs(ctx context.Context, as string, parts []Part, limits Limits, formats ...Format) (*Upload, error) {
	u := newUpload(ctx, parts, limits)
	u.as = as
	return u.open(formats)
}

// As is what the sender asked the upload to become, if anything.
func (u *Upload) As() string { return u.as }

// Name is that of the upload's first part.
func (u *Upload) Name() string { return u.name }

// Name is that of the upload's first part.
func (d Draft) Name() string { return d.r.name }

// folder is the folder in a part's name, which cannot lead upwards. It is empty or ends in a slash.
func (p Part) folder() string {
	folder, _ := path.Split(path.Clean("/" + strings.ReplaceAll(oneLine(p.Name), `\`, "/")))
	return folder[1:]
}

// holdsManyFiles reports whether an archive with an EPUB in it has other files too, and so
// may be a project with its output. One that cannot be unpacked is left to the EPUB's reader.
func (u *Upload) holdsManyFiles() bool {
	files := u.Files()
	if u.unpackErr != nil {
		u.unpackErr = nil
		return false
	}
	return len(files) > len(u.epub.Entries())
}

// KeepSource stores the upload as it was sent, or a zip of its parts. It may hold drafts and
// reviewers' comments, so it is no resource of a work, and readers cannot get it.
func (d Draft) KeepSource() (err error) {
	r := d.r
	source := FileOf(r.name, r.parts[0].Content)
	if len(r.parts) > 1 {
		source, err = d.Write("source.zip", func(w io.Writer) error {
			archive := zipfile.NewWriter(w, time.Time{})
			for _, part := range r.parts {
				if err := archive.Add(part.folder()+fileName(part.Name), io.NewSectionReader(part.Content, 0, part.Content.Size())); err != nil {
					return err
				}
			}
			return archive.Close()
		})
	}
	if err == nil {
		r.submission.Source = new(r.stageFile(source.Name, "application/octet-stream", source.Open))
	}
	return cmp.Or(err, r.err)
}

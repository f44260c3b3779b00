package intake

import (
	"context"
	"io"
	"slices"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/internal/platform/memory"
)

// Kept is what the kept file of a stored book states.
type Kept struct {
	stated content.Metadata
	rights content.Rights
}

// ReadKept reads the package of the file that a book was published from.
func ReadKept(ctx context.Context, book content.Published, file *io.SectionReader, limits Limits) (Kept, error) {
	ctx, end := memory.Scope(ctx)
	defer end()
	upload, err := openOne(ctx, file, file.Size(), book.Original.Filename, limits)
	if err != nil {
		return Kept{}, err
	}
	defer upload.Close()
	r := newReading(ctx, upload, nil, emptyArchive{}, Options{})
	r.container, r.submission.Publisher = upload.epub, book.Submitter
	o := &ordinary{linkScope: &linkScope{reading: r, pkg: r.container.first()}, statedTitle: r.container.first().Metadata.Title()}
	o.readMetadata()
	return Kept{o.stated, content.ReadRights(rightsOf(o.pkg.Metadata)...)}, r.err
}

// For compares the file with a version. Where they differ, the upload's form overruled the file.
func (k Kept) For(book content.Published) archive.OriginalRead {
	read, m := archive.OriginalRead{Edition: k.stated.Edition}, book.Metadata
	for _, f := range []content.Field{content.TitleField, content.LanguageField, content.LicenseField} {
		// A licence that the file names for a part may have been misread as the book's.
		if f != content.LicenseField || !slices.Contains(k.rights.Named, m.License) {
			read.Overruled = read.Overruled.With(f, k.stated, m)
		}
	}
	read.DefaultLicense = m.License == content.AllRightsReserved && k.stated.License == content.License{}
	for _, role := range content.Roles() {
		people := slices.Clone(m.Credits[role])
		addORCIDs(people, k.stated.Credits[role])
		for i, person := range people {
			if person.ORCID != "" {
				read.ORCIDs = append(read.ORCIDs, archive.ORCID{Role: role, Index: i, ID: person.ORCID})
			}
		}
	}
	return read
}

// Misread reports whether a version has a licence that its file names, but does not give to the whole book.
func (k Kept) Misread(book content.Published) bool {
	license := book.Metadata.License
	return k.rights.Doubt != "" && license.Code != k.rights.License.Code && license != content.AllRightsReserved && slices.Contains(k.rights.Named, license)
}

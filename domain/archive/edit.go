package archive

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
)

// isSameBook reports whether an edit changes only the versions of a book's pages.
// It compares as JSON, in which an empty list is like none.
func isSameBook(edited, head content.Work) bool {
	describe := func(book content.Work) []byte {
		text, _ := json.Marshal([]any{book.Metadata, book.Resources, content.Unversioned(book.Contents)}) // plain data
		return text
	}
	return bytes.Equal(describe(edited), describe(head))
}

// editedVersions picks the version of each page of an edited book. A page that was
// corrected while the edit waited is taken as corrected, or the book would never follow it again.
func (c *commit) editedVersions(book content.Work) func(content.Node) ident.Version {
	versions := map[uuid.UUID]ident.Version{}
	for page := range content.Leaves(book.Contents) {
		versions[page.UUID] = c.uploadedVersion(page)
		head := c.heads[page.UUID]
		follows := !head.Withdrawn && !head.Vacant && slices.Contains(c.submission.Follows, page.UUID)
		if follows && head.Version.Compare(page.Version) > 0 && mayHold(book, head.Published, c.submission.Publisher.User) {
			versions[page.UUID] = head.Version
		}
	}
	return func(page content.Node) ident.Version { return versions[page.UUID] }
}

// Found is a version, with what a draft needs to know of its work.
type Found struct {
	content.Published
	// Standing is withdrawn, and Purged set, if this version or the whole work is.
	Standing access.Standing
	Purged   bool
	Head     ident.Version
	// PartOf is the book in which a page was first published, or uuid.Nil.
	PartOf uuid.UUID
}

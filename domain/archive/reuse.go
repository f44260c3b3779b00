package archive

import (
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/recipe"
)

// mayFollow reports whether a book may take the new version of a page. If the page's
// licence has changed to one that forbids it, a stranger's book keeps the version that it has.
func (c *commit) mayFollow(book content.Published, page uuid.UUID) bool {
	at := slices.IndexFunc(c.release.Versions, func(v content.Published) bool { return v.UUID == page })
	if at < 0 {
		return true
	}
	next := c.release.Versions[at]
	return next.Metadata.License == c.heads[page].Metadata.License || mayHold(book.Work, next, book.Submitter.User)
}

func mayHold(book content.Work, page content.Published, publisher string) bool {
	return slices.Contains(page.People(), publisher) || page.Metadata.License.Obstacle(recipe.ReuseIn(book), book.Metadata.License) == ""
}

package wire

import (
	"net/url"

	"github.com/google/uuid"

	"pressmark/domain/record"
)

// The patterns that an API and the site's pages share.
const (
	ContentsPattern     = "/contents/{idents}"
	ContentsSlugPattern = "/contents/{idents}/{slug:.*}"
	SearchPattern       = "/search"
)

// RecordPage is where people read a record.
func RecordPage(id record.ID) string { return "/records/" + id.QName() }

// TitlePage is where people read about a title of the library.
func TitlePage(title uuid.UUID) string { return "/library/" + title.String() }

// MagazinePage is where people choose an issue.
func MagazinePage(magazine string) string { return "/magazines/" + magazine }

// IssuePage is where people read an issue.
func IssuePage(issue string) string { return "/issues/" + issue }

// ConstituentPage is where people read a part of an issue.
func ConstituentPage(issue, constituent string) string {
	return IssuePage(issue) + "/texts/" + url.PathEscape(constituent)
}

package wire

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/record"
	"pressmark/projections/library"
)

// The patterns that an API and the site's pages share.
const (
	ContentsPattern     = "/contents/{idents}"
	ContentsSlugPattern = "/contents/{idents}/{slug:.*}"
	SearchPattern       = "/search"
)

// RecordPage is where people read a record.
func RecordPage(id record.ID) string { return "/records/" + id.QName() }

// MatchID is the id of the element at which a page with marked words opens.
const MatchID = "pm-match"

// AtWords is the address of a page of the site that marks the words of a query, and opens at them.
func AtWords(page, query string) string {
	if query == "" {
		return page
	}
	return page + "?q=" + url.QueryEscape(query) + "#" + MatchID
}

// TitlePage is where people read about a title of the library.
func TitlePage(title uuid.UUID) string { return "/library/" + title.String() }

// MagazinePage is where people choose an issue.
func MagazinePage(magazine string) string { return "/magazines/" + magazine }

// IssuePage is where people read an issue.
func IssuePage(issue string) string { return "/issues/" + issue }

// PageOf is where people read a work that is neither a book nor a page of one.
func PageOf(work content.Work) string {
	switch work.Kind {
	case content.Magazine:
		return MagazinePage(work.Source)
	case content.Issue:
		return IssuePage(work.Source)
	}
	return work.Home
}

// VolumePage is where people read the scans of a W.
func VolumePage(scans record.ID) string { return "/volumes/" + scans.QName() }

// ScanPage is where people read one page of an issue or a W.
func ScanPage(work string, number int) string { return work + "/pages/" + strconv.Itoa(number) }

// ConstituentPage is where people read a part of an issue.
func ConstituentPage(issue, constituent string) string {
	return IssuePage(issue) + "/texts/" + url.PathEscape(constituent)
}

// DictionaryPage is where people look words up, and the base of the dictionary's API.
func DictionaryPage(siglum string) string {
	return "/dictionaries/" + url.PathEscape(strings.ToLower(siglum)) + "/"
}

// ArticlePage is where people read a dictionary's article.
func ArticlePage(siglum, article string) string {
	return DictionaryPage(siglum) + "articles/" + url.PathEscape(article)
}

// FilePath is the stable address of a library file. It redirects to a signed link.
func FilePath(item library.Item, file library.File) string {
	return "/opds/files/" + strconv.FormatInt(file.ID, 10) + "/" + url.PathEscape(FileName(item, file))
}

// FileName is the name under which a file is saved.
func FileName(item library.Item, file library.File) string {
	if file.Export == "" {
		return file.Name
	}
	return ExportName(item.Title, item.Ident.Version, file.Export)
}

// PDFPage is a page of a library file that is a PDF, counted from 1.
func PDFPage(file uuid.UUID, page int) string {
	return TitlePage(file) + "/pages/" + strconv.Itoa(page)
}

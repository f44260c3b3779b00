// Package library describes the titles that the library lends, and their files.
// A title is a book, or a work of the kind content.Item.
package library

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/text/langtag"
)

// Model names the read model of the library.
const Model = "library"

// Format is a kind of file, by the name that NNELS gives it.
type Format string

// The formats. A DAISY format ends in what the package holds.
const (
	EPUB2     Format = "EPUB 2"
	EPUB3     Format = "EPUB 3"
	EPUBAudio Format = "EPUB 3 - Full Text and Audio"
	MP3       Format = "MP3"
	PDF       Format = "PDF"
	DOC       Format = "DOC"
	RTF       Format = "RTF"
	Braille   Format = "BRF - Electronic Braille"
)

// Daisy names the format of a talking book of version "202" or "3".
func Daisy(version string, text, audio bool) Format {
	holds := "Full Text"
	if audio && text {
		holds = "Full Text and Audio"
	} else if audio {
		holds = "Audio"
	}
	return Format("DAISY " + version + " - " + holds)
}

// Date is a date as its package gives it, which may be a year alone.
type Date struct {
	Qualifier string `json:"qualifier"`
	Date      string `json:"dc_date"`
}

// The qualifiers of a date.
const (
	Issued      = "Issued"
	Created     = "Created"
	Copyrighted = "Copyrighted"
)

// Detail is the content.Work.Detail of an item, and of a book from an ordinary
// EPUB. It describes the item's one resource, or the book's original file.
type Detail struct {
	// Of is the title of which the item is a further file; nil if it is a title itself.
	Of     uuid.UUID `json:"of,omitzero"`
	Format Format    `json:"format"`
	// Pages is set for a PDF that was read. The item's body then has their text.
	Pages int `json:"pages,omitempty"`
	// Unread counts the pages of a PDF of scans that wait for OCR, and MachineRead those that it has tried.
	Unread        int           `json:"unread,omitempty"`
	MachineRead   int           `json:"machine_read,omitempty"`
	ISBN          []string      `json:"isbn,omitempty"`
	Dates         []Date        `json:"dates,omitempty"`
	Narrators     []string      `json:"narrators,omitempty"`
	Accessibility Accessibility `json:"accessibility,omitzero"`
}

// DetailOf is empty for a book in the CNX format.
func DetailOf(work content.Work) (detail Detail, err error) {
	if len(work.Detail) > 0 {
		err = json.Unmarshal(work.Detail, &detail)
	}
	return detail, err
}

// Home is the API path of a title.
func Home(title uuid.UUID) string { return "/api/v1.0/repo_items/" + title.String() }

var isbnPattern = regexp.MustCompile(`^(?:URN:)?(?:ISBN(?:1[03]:)?:?)?(97[89]\d{10}|\d{9}[\dX])$`)

// ISBN is the digits of an identifier that is an ISBN; else empty.
func ISBN(identifier string) string {
	match := isbnPattern.FindStringSubmatch(strings.NewReplacer("-", "", " ", "").Replace(strings.ToUpper(identifier)))
	if match == nil {
		return ""
	}
	return match[1]
}

// ISBNs picks the ISBNs from identifiers, each once.
func ISBNs(identifiers []string) (found []string) {
	for _, identifier := range identifiers {
		if isbn := ISBN(identifier); isbn != "" && !slices.Contains(found, isbn) {
			found = append(found, isbn)
		}
	}
	return found
}

// LanguageCode gives ISO 639-2/B for a tag such as "fr-CA". An unknown tag
// gives its first subtag.
func LanguageCode(tag string) string {
	code, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(tag, "_", "-")), "-")
	return cmp.Or(langtag.Bibliographic(code), code)
}

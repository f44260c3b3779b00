package archive

import "pressmark/domain/content"

// Format is a kind of export, named by its file extension.
type Format string

// The formats.
const (
	PDF  Format = "pdf"
	EPUB Format = "epub"
	Zip  Format = "zip"
)

// Formats lists the exports of a book or a page.
func Formats(kind content.Kind) []Format {
	if kind == content.Book {
		return []Format{PDF, EPUB, Zip}
	}
	return []Format{EPUB, Zip}
}

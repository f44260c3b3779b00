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

// Formats lists the exports of a kind of work.
func Formats(kind content.Kind) []Format {
	return map[content.Kind][]Format{content.Book: {PDF, EPUB, Zip}, content.Page: {EPUB, Zip}}[kind]
}

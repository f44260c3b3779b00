package intake

import (
	"io"

	"pressmark/domain/content"
)

// Describe names a file that comes by itself, outside a publication.
func Describe(name, mediaType string, data *io.SectionReader) (content.Resource, error) {
	file, err := measure(reopen(data))
	file.Filename, file.MediaType = fileName(name), mediaType
	return file, err
}

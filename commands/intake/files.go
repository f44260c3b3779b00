package intake

import (
	"io"

	"pressmark/domain/content"
)

// Part is a file as it was sent.
type Part struct {
	Name    string
	Content *io.SectionReader
}

// File is a file of an upload, out of any zip, tar or gzip that it came in.
type File struct {
	Name string // with its folders
	Size int64
	Open func() (io.ReadCloser, error)
}

func fileOf(name string, content *io.SectionReader) File {
	return File{Name: name, Size: content.Size(), Open: reopen(content)}
}

func reopen(content *io.SectionReader) opener {
	return func() (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(content, 0, content.Size())), nil
	}
}

// Use opens the file for as long as use takes.
func (f File) Use(use func(io.Reader) error) error {
	content, err := f.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	return use(content)
}

// Bytes reads up to the first n bytes.
func (f File) Bytes(n int64) (data []byte, err error) {
	err = f.Use(func(content io.Reader) (err error) {
		data, err = io.ReadAll(io.LimitReader(content, n))
		return err
	})
	return data, err
}

// Start is up to the first n bytes, to recognise the file by. Damage is
// reported when the file is read.
func (f File) Start(n int64) []byte {
	start, _ := f.Bytes(n)
	return start
}

// Describe names a file that comes by itself, outside a publication.
func Describe(name, mediaType string, data *io.SectionReader) (content.Resource, error) {
	file, err := hashFile(reopen(data))
	file.Filename, file.MediaType = fileName(name), mediaType
	return file, err
}

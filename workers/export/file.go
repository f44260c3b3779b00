package export

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/http"
	"path"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/css"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
)

// file is a resource under its name in the export.
type file struct {
	content.Resource
	name string
	used bool
}

// file is nil for a resource that the source does not list, or that was purged.
func (e *edition) file(sha1 string) *file {
	f, seen := e.files[sha1]
	if resource, listed := e.Resources[sha1]; listed && !seen {
		start, err := e.start(resource.Blob)
		if err == nil {
			resource.MediaType = trueType(resource.MediaType, start)
			f = &file{Resource: resource, name: sha1 + extension(resource)}
		} else if !errors.Is(err, blob.ErrPurged) {
			e.err = cmp.Or(e.err, err)
		}
		e.files[sha1] = f
	}
	return f
}

func (e *edition) start(hash blob.Hash) ([]byte, error) {
	data, err := e.open(hash)
	if err != nil {
		return nil, err
	}
	defer data.Close()
	return io.ReadAll(io.LimitReader(data, 512))
}

// trueType corrects the declared type of images and fonts, which is often wrong.
func trueType(declared string, start []byte) string {
	sniffed := http.DetectContentType(start)
	if declared != epub.CSS && (strings.HasPrefix(sniffed, "image/") || strings.HasPrefix(sniffed, "font/")) {
		return sniffed
	}
	return declared
}

// documents lists the endings that an uploaded file may keep. With any other, a
// browser or a desktop might run it.
var documents = markup.NewNames(`.csv .doc .docx .epub .json .odp .ods .odt .ppt .pptx .rtf .tex .xls .xlsx`)

func extension(r content.Resource) string {
	if usual := epub.Extension(r.MediaType); usual != "" && r.MediaType != epub.XHTML && usual != ".ncx" {
		return usual
	}
	if own := strings.ToLower(path.Ext(r.Filename)); documents[own] {
		return own
	}
	return ".bin"
}

// use puts a file into the export, and returns its name.
func (e *edition) use(f *file) string {
	if !f.used {
		f.used, e.used = true, append(e.used, f)
	}
	return f.name
}

// writeFiles writes the files in use, and so comes to use those that they name.
func (e *edition) writeFiles(write func(name string, content io.Reader) error, folder string, without ...string) error {
	for i := 0; i < len(e.used) && e.err == nil; i++ {
		data, err := e.read(e.used[i], without...)
		if err != nil {
			return err
		}
		if err := errors.Join(write(folder+e.used[i].name, data), data.Close()); err != nil {
			return err
		}
	}
	return e.err
}

// read gives a file with the addresses in it rewritten, and a style sheet
// without the named properties.
func (e *edition) read(f *file, without ...string) (io.ReadCloser, error) {
	if f.MediaType != epub.CSS && f.MediaType != epub.SVG {
		return e.open(f.Blob)
	}
	data, err := blob.Bytes(e.ctx, e.blobs, f.Blob)
	if f.MediaType == epub.CSS {
		data = []byte(css.Without(markup.RelinkSheet(string(data), e.sibling), without...))
	} else {
		data = e.drawing(data)
	}
	return io.NopCloser(bytes.NewReader(data)), err
}

// sibling resolves a reference from one file to another.
func (e *edition) sibling(ref markup.Reference) string {
	address := markup.AsBrowsed(ref.URL)
	if f := e.fileAt(address); f != nil {
		_, fragment, _ := strings.Cut(address, "#")
		return withFragment(e.use(f), epub.Unescape(fragment))
	}
	if strings.HasPrefix(address, "#") || strings.HasPrefix(address, "data:") {
		return ref.URL
	}
	if ref.Use == markup.Link {
		return e.outward(address)
	}
	return ""
}

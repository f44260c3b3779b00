package app

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/format/manuscript"
)

// upload is a file to send.
type upload struct {
	name   string
	size   int64
	open   func() (io.ReadCloser, error)
	isPipe bool // a pipe cannot be read again
}

func uploadOf(name string, content []byte) upload {
	return upload{name: name, size: int64(len(content)), open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

// filesAt takes a folder as a zip of all in it, which keeps their relative paths.
// skipped is told of each file in it that is not sent.
func filesAt(paths []string, skipped func(path, reason string)) (files []upload, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil && len(paths) == 1 {
			err = errors.Unwrap(err) // the caller names the file
		}
		if err != nil {
			return nil, err
		}
		file := upload{name: info.Name(), size: info.Size(), isPipe: !info.Mode().IsRegular(), open: func() (io.ReadCloser, error) { return os.Open(path) }}
		if info.IsDir() {
			whole, err := filepath.Abs(path) // a title may be taken from the name, which "." is not
			if err != nil {
				return nil, err
			}
			file = upload{name: filepath.Base(whole) + ".zip", open: func() (io.ReadCloser, error) {
				return piped(func(w io.Writer) error { return zipFolder(w, path, skipped) }), nil
			}}
		}
		files = append(files, file)
	}
	return files, nil
}

// piped streams what write writes.
func piped(write func(io.Writer) error) io.ReadCloser {
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(write(writer)) }()
	return reader
}

// zipFolder leaves out what a tool has built, and follows a symbolic link only to a file in the folder.
func zipFolder(w io.Writer, folder string, skipped func(path, reason string)) error {
	files, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer files.Close()
	archive := zip.NewWriter(w)
	err = walkVisible(folder, func(name string, err error) error {
		if err != nil || slices.ContainsFunc(strings.Split(path.Dir(name), "/"), manuscript.Generated) {
			return err
		}
		if info, err := files.Stat(name); err != nil || !info.Mode().IsRegular() {
			skipped(filepath.Join(folder, name), "it is no file inside the folder, nor a link to one, and was not sent")
			return nil
		}
		packed, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			return err
		}
		return copyFrom(packed, func() (io.ReadCloser, error) { return files.Open(name) })
	})
	return errors.Join(err, archive.Close())
}

func copyFrom(w io.Writer, open func() (io.ReadCloser, error)) error {
	content, err := open()
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = io.Copy(w, content)
	return err
}

// localError is a failure to read a file, which no retry would fix.
type localError struct{ error }

func (p *publisher) upload(ctx context.Context, o *outcome, files []upload) error {
	return p.sendForm(ctx, outgoing{method: http.MethodPost, path: "/publications", key: p.keyFor(o.File)}, o.File, files, p.progress, o, p.writeFields)
}

// sendForm sends the same bytes at each attempt, as the server compares them.
func (c *client) sendForm(ctx context.Context, out outgoing, name string, files []upload, line *progress, reply any, fields func(*multipart.Writer) error) error {
	boundary := multipart.NewWriter(nil).Boundary()
	out.contentType = "multipart/form-data; boundary=" + boundary
	attempt := func() error {
		meter := &uploadProgress{name: name, line: line}
		for _, file := range files {
			meter.size += file.size
		}
		body := piped(func(w io.Writer) error {
			form := multipart.NewWriter(io.MultiWriter(w, meter))
			defer line.show("%s: checking and storing", meter.name)
			if err := errors.Join(form.SetBoundary(boundary), fields(form), writeFiles(form, files)); err != nil {
				return localError{err}
			}
			return nil
		})
		defer body.Close()
		return c.attempt(ctx, out, body, reply)
	}
	if slices.ContainsFunc(files, func(file upload) bool { return file.isPipe }) {
		return attempt()
	}
	return c.withRetries(ctx, attempt)
}

// keyFor gives each file of a run its own key, and the same in a run with the same --idempotency-key.
func (p *publisher) keyFor(name string) string {
	if p.runKey == "" {
		return uuid.NewString()
	}
	return uuid.NewSHA1(uuid.Nil, []byte(p.runKey+"\n"+name)).String()
}

func (p *publisher) writeFields(form *multipart.Writer) error {
	err := form.WriteField("pre-publication", strconv.FormatBool(p.trial))
	for _, field := range slices.Sorted(maps.Keys(p.fields)) {
		if value := *p.fields[field]; err == nil && value != "" {
			err = form.WriteField(field, value)
		}
	}
	switch {
	case err == nil && p.confirmed:
		err = form.WriteField("confirm", "true")
	case err == nil && p.interactive:
		err = form.WriteField("ask", "true")
	}
	for i := 0; err == nil && i < len(p.authors); i++ {
		err = form.WriteField("author", p.authors[i])
	}
	return err
}

func writeFiles(form *multipart.Writer, files []upload) (err error) {
	for i := 0; err == nil && i < len(files); i++ {
		var part io.Writer
		if part, err = form.CreateFormFile("file", files[i].name); err == nil {
			err = copyFrom(part, files[i].open)
		}
	}
	if err != nil {
		return err
	}
	return form.Close()
}

// uploadProgress shows how much has been sent. The size of a folder is not known.
type uploadProgress struct {
	name       string
	sent, size int64
	line       *progress
}

func (m *uploadProgress) Write(data []byte) (int, error) {
	if m.sent += int64(len(data)); m.sent <= m.size {
		m.line.show("%s: uploading, %d%%", m.name, 100*m.sent/m.size)
	} else {
		m.line.show("%s: uploading, %d MiB", m.name, m.sent>>20)
	}
	return len(data), nil
}

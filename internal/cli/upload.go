package cli

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// upload is a file to send.
type upload struct {
	name string
	size int64
	open func() (io.ReadCloser, error)
}

func uploadOf(name string, content []byte) upload {
	return upload{name, int64(len(content)), func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

// filesAt takes a folder as a zip of all in it, which keeps their places.
func filesAt(paths []string) (files []upload, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil && len(paths) == 1 {
			err = errors.Unwrap(err) // the caller names the file
		}
		if err != nil {
			return nil, err
		}
		file := upload{info.Name(), info.Size(), func() (io.ReadCloser, error) { return os.Open(path) }}
		if info.IsDir() {
			file = upload{name: info.Name() + ".zip", open: func() (io.ReadCloser, error) {
				return piped(func(w io.Writer) error { return zipFolder(w, path) }), nil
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

// zipFolder leaves out hidden files and folders, such as .git.
func zipFolder(w io.Writer, folder string) error {
	archive, files := zip.NewWriter(w), os.DirFS(folder)
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		hidden := name != "." && strings.HasPrefix(filepath.Base(name), ".")
		switch {
		case err == nil && hidden && entry.IsDir():
			return fs.SkipDir
		case err != nil || hidden || entry.IsDir():
			return err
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

func (p *publisher) upload(ctx context.Context, o *outcome, files []upload) error {
	meter, boundary := &meter{name: o.File, line: p.line}, multipart.NewWriter(nil).Boundary()
	for _, file := range files {
		meter.size += file.size
	}
	body := piped(func(w io.Writer) error {
		form := multipart.NewWriter(io.MultiWriter(w, meter))
		defer p.line.show("%s: checking and storing", meter.name)
		return errors.Join(form.SetBoundary(boundary), p.writeForm(form, files))
	})
	defer body.Close()
	return p.send(ctx, http.MethodPost, "/publications", "multipart/form-data; boundary="+boundary, body, o)
}

func (p *publisher) writeForm(form *multipart.Writer, files []upload) error {
	err := form.WriteField("pre-publication", strconv.FormatBool(p.trial))
	for field, value := range p.fields {
		if err == nil && *value != "" {
			err = form.WriteField(field, *value)
		}
	}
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

// meter shows how much has been sent. The size of a folder is not known.
type meter struct {
	name       string
	sent, size int64
	line       *progress
}

func (m *meter) Write(data []byte) (int, error) {
	if m.sent += int64(len(data)); m.sent <= m.size {
		m.line.show("%s: uploading, %d%%", m.name, 100*m.sent/m.size)
	} else {
		m.line.show("%s: uploading, %d MiB", m.name, m.sent>>20)
	}
	return len(data), nil
}

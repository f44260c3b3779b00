// Package scans takes the page images of the catalogue's scanned volumes.
package scans

import (
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/spool"
)

// Volumes knows the catalogue's volumes, and the images that are stored.
type Volumes interface {
	// Check fails with a fault.NotFound unless the W has the volume.
	Check(ctx context.Context, scans, volume record.ID) error
	File(ctx context.Context, sha1 string) (content.Sighting, error)
}

// Service runs the commands.
type Service struct {
	Store     *commands.Store
	DB        *sqlx.DB // for locks that span processes
	Volumes   Volumes
	Spool     string
	MaxUpload int64
	MaxPixels int64
}

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	const pattern = "/scans/{scans}/{volume}/{filename}"
	r.Put(pattern, httpkit.Bearer(s.put, access.Require(record.Administrators...)), httpkit.StreamsBody)
	r.Delete(pattern, httpkit.Bearer(s.remove, access.Require(record.Administrators...)))
}

func (s *Service) volumeOf(r *http.Request) (scans, volume record.ID, err error) {
	if scans, err = record.ParseTyped(httpkit.Var(r, "scans"), record.ImageInstance); err != nil {
		return "", "", err
	}
	if volume, err = record.ParseQName(httpkit.Var(r, "volume")); err != nil {
		return "", "", err
	}
	return scans, volume, s.Volumes.Check(r.Context(), scans, volume)
}

func (s *Service) put(w http.ResponseWriter, r *http.Request) error {
	scans, volume, err := s.volumeOf(r)
	if err != nil {
		return err
	}
	shelf, name := spool.Shelf{Dir: s.Spool}, httpkit.Var(r, "filename")
	defer shelf.Close()
	var data *io.SectionReader
	err = httpkit.Upload(w, r, s.MaxUpload, func() (err error) {
		data, err = shelf.Add(func(file io.Writer) error { _, err := io.Copy(file, r.Body); return err })
		return err
	})
	if err != nil {
		return err
	}
	page, err := s.read(r.Context(), name, data)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := s.keep(r.Context(), scans, scan.PageUploaded{Volume: volume, Page: page}, data); err != nil {
		return err
	}
	s.Store.Settle(r.Context(), scan.Model)
	reply := map[string]any{"filename": page.File.Filename, "id": page.File.SHA1, "width": page.Width, "height": page.Height, "warnings": []string{}}
	if err := imaging.CheckDecoder(page.File.MediaType); err != nil {
		reply["warnings"] = []string{err.Error()}
	}
	return httpkit.Reply(w, http.StatusCreated, reply)
}

func (s *Service) read(ctx context.Context, name string, data *io.SectionReader) (page scan.Page, err error) {
	start := make([]byte, 32)
	_, _ = data.ReadAt(start, 0) // a short file is no image
	size, err := imaging.Measure(io.NewSectionReader(data, 0, data.Size()))
	if err == nil {
		err = imaging.CheckSize(size, s.MaxPixels)
	}
	if err != nil {
		return page, err
	}
	page = scan.Page{Width: size.X, Height: size.Y}
	if page.File, err = intake.Describe(name, imaging.MediaType(start), data); err != nil {
		return page, err
	}
	known, err := s.Volumes.File(ctx, page.File.SHA1)
	if err == nil && known.Resource.SHA1 != "" && known.Resource.Blob != page.File.Blob {
		err = fault.New(fault.Invalid, "it has the SHA-1 of another file with other content")
	}
	return page, err
}

func (s *Service) keep(ctx context.Context, scans record.ID, uploaded scan.PageUploaded, data io.Reader) error {
	ctx, release, err := postgres.HoldShared(ctx, s.DB, erasure.Lock)
	if err != nil {
		return err
	}
	defer release()
	if _, err := s.Store.Blobs.Put(ctx, data); err != nil {
		return err
	}
	return s.Store.Add(ctx, scan.Stream(scans), uploaded)
}

func (s *Service) remove(w http.ResponseWriter, r *http.Request) error {
	scans, volume, err := s.volumeOf(r)
	if err != nil {
		return err
	}
	if err := s.Store.Add(r.Context(), scan.Stream(scans), scan.PageRemoved{Volume: volume, Filename: httpkit.Var(r, "filename")}); err != nil {
		return err
	}
	s.Store.Settle(r.Context(), scan.Model)
	w.WriteHeader(http.StatusNoContent)
	return nil
}

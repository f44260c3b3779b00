// Package scans stores the page images of the catalogue's scanned volumes.
package scans

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/commands/catalog"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
)

// Volumes knows the catalogue's volumes, and the images that are stored.
type Volumes interface {
	// Check fails with a fault.NotFound unless the scans have the volume.
	Check(ctx context.Context, scans, volume record.ID) error
	File(ctx context.Context, sha1 string) (content.Sighting, error)
}

// Service holds what the use cases need.
type Service struct {
	Store     *commands.Store
	DB        *sqlx.DB // for locks that span processes
	Volumes   Volumes
	Spool     string
	MaxUpload int64
	MaxPixels int64

	// The rest is for texts and whole folders.
	Lookup  Lookup
	Catalog *catalog.Service
	Limits  intake.Limits
}

// UploadPage stores a page image of a volume. It is shown after the next sync.
type UploadPage struct {
	Caller        access.Caller
	Scans, Volume record.ID
	Filename      string
	Image         *io.SectionReader
}

// Run needs an administrator of the catalogue.
func (cmd UploadPage) Run(ctx context.Context, s *Service) (page scan.Page, err error) {
	if ctx, err = s.authorize(ctx, cmd.Caller, cmd.Scans, cmd.Volume); err != nil {
		return page, err
	}
	if page, err = s.readPage(ctx, cmd.Filename, cmd.Image); err != nil {
		return page, fmt.Errorf("%s: %w", cmd.Filename, err)
	}
	return page, s.store(ctx, cmd.Scans, []intake.File{intake.FileOf(cmd.Filename, cmd.Image)}, []event.Event{scan.PageUploaded{Volume: cmd.Volume, Page: page}})
}

// RemovePage takes a page image out of a volume.
type RemovePage struct {
	Caller        access.Caller
	Scans, Volume record.ID
	Filename      string
}

// Run needs an administrator of the catalogue.
func (cmd RemovePage) Run(ctx context.Context, s *Service) error {
	ctx, err := s.authorize(ctx, cmd.Caller, cmd.Scans, cmd.Volume)
	if err == nil {
		err = s.Store.Add(ctx, scan.Stream(cmd.Scans), scan.PageRemoved{Volume: cmd.Volume, Filename: cmd.Filename})
	}
	if err == nil {
		err = s.Store.Confirm(ctx, scan.Model)
	}
	return err
}

func (s *Service) authorize(ctx context.Context, caller access.Caller, scans, volume record.ID) (context.Context, error) {
	ctx, err := commands.Authorize(ctx, caller, record.Administrators...)
	if err != nil {
		return ctx, err
	}
	return ctx, s.Volumes.Check(ctx, scans, volume)
}

func (s *Service) readPage(ctx context.Context, name string, data *io.SectionReader) (page scan.Page, err error) {
	facts, err := imaging.Inspect(data)
	if err == nil {
		err = imaging.CheckSize(facts.Size, s.MaxPixels)
	}
	if err != nil {
		return page, err
	}
	page = scan.Page{Width: facts.Size.X, Height: facts.Size.Y}
	page.File, err = s.describe(ctx, intake.FileOf(name, data), facts.MediaType)
	return page, err
}

func (s *Service) describe(ctx context.Context, file intake.File, mediaType string) (content.Resource, error) {
	resource, err := file.Describe(mediaType)
	if err != nil {
		return resource, err
	}
	known, err := s.Volumes.File(ctx, resource.SHA1)
	if err == nil && known.Resource.SHA1 != "" && known.Resource.Blob != resource.Blob {
		err = fault.New(fault.Invalid, "it has the SHA-1 of another file with other content")
	}
	return resource, err
}

// store puts the files into the blob store, and then records the events that name them.
func (s *Service) store(ctx context.Context, scans record.ID, files []intake.File, events []event.Event) error {
	const eventsPerAppend = 500
	store, release, err := s.Store.BlockPurges(ctx, s.DB)
	if err != nil {
		return err
	}
	defer release()
	for _, file := range files {
		if err := file.Use(func(data io.Reader) error { _, err := s.Store.Blobs.Put(ctx, data); return err }); err != nil {
			return err
		}
	}
	for some := range slices.Chunk(events, eventsPerAppend) {
		if err := store.Add(ctx, scan.Stream(scans), some...); err != nil {
			return err
		}
	}
	s.Store.Settle(ctx, scan.Model)
	return nil
}

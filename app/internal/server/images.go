package server

import (
	"context"

	scancommands "pressmark/commands/scans"
	"pressmark/domain/archive"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/platform/jobs"
	"pressmark/projections/images"
	"pressmark/projections/scans"
	"pressmark/readapi/iiif/image"
	"pressmark/readapi/iiif/volumes"
	"pressmark/workers/tiling"
)

func (s *server) images(context.Context) (area, error) {
	pyramids := images.Reader{DB: s.db}
	tiler := &tiling.Tiler{Store: s.store, DB: s.db, Images: pyramids, Spool: s.cfg.spool(), MaxPixels: s.cfg.MaxPixels}
	api := image.New(image.Config{
		File: s.volumes().File, Epoch: s.epoch(archive.Stream, scan.Model, record.CatalogStream),
		Images: pyramids, Blobs: s.blobs, Site: s.site, Order: tiler.Order,
	})
	uploads := &scancommands.Service{
		Store: s.store, DB: s.db, Volumes: s.volumes(), Spool: s.cfg.spool(), MaxUpload: s.cfg.Uploads.Upload, MaxPixels: s.cfg.MaxPixels,
	}
	return area{routes: []routes{api, uploads, s.volumes()}, jobs: []jobs.Handler{tiler.Handler()}}, nil
}

func (s *server) volumes() volumes.Source {
	return volumes.Source{Records: s.records, Pages: scans.Reader{DB: s.db}, Published: s.locator.File}
}

// epoch grows whenever one of the models moves on.
func (s *server) epoch(models ...string) func() (int64, bool) {
	return func() (epoch int64, fresh bool) {
		for _, model := range models {
			pos, fresh := s.runner.Checkpoint(model)
			if epoch += int64(pos); !fresh {
				return 0, false
			}
		}
		return epoch, true
	}
}

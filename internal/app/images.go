package app

import (
	"context"

	"pressmark/domain/archive"
	"pressmark/internal/jobs"
	"pressmark/projections/images"
	"pressmark/readapi/iiif/image"
	"pressmark/workers/tiling"
)

func (s *server) images(context.Context) (area, error) {
	pyramids := images.Reader{DB: s.db}
	tiler := &tiling.Tiler{Store: s.store, DB: s.db, Images: pyramids, Spool: s.cfg.spool(), MaxPixels: s.cfg.MaxPixels}
	api := image.New(image.Config{
		Sources: []image.Source{s.locator.File}, Epoch: s.epoch(archive.Stream),
		Images: pyramids, Blobs: s.blobs, Site: s.site, Order: tiler.Order,
	})
	return area{routes: []routes{api}, jobs: []jobs.Handler{tiler.Handler()}}, nil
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

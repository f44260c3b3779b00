package server

import (
	"context"

	"golang.org/x/sync/semaphore"

	"pressmark/commands/intake"
	uploads "pressmark/commands/periodicals"
	"pressmark/internal/platform/background"
	"pressmark/projections/periodicals"
	"pressmark/readapi/iiif"
	"pressmark/readapi/springs"
)

func (s *server) periodicals(context.Context) (area, error) {
	reader := periodicals.Reader{DB: s.db, Blobs: s.blobs}
	sources := []iiif.Source{iiif.Magazines{Reader: reader, SiteName: s.cfg.Feeds.Name}, s.volumes()}
	return area{formats: []intake.Format{uploads.Format{MaxPixels: s.cfg.MaxPixels}}, routes: []routes{
		&springs.Server{Reader: reader, Site: s.site, MaxQuery: s.cfg.MaxQuery, Parsers: semaphore.NewWeighted(int64(background.Cores))},
		&iiif.Server{Sources: sources, Site: s.site, MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults},
	}}, nil
}

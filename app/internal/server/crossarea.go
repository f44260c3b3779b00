package server

import (
	"context"

	"pressmark/internal/platform/jobs"
	"pressmark/projections/history"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/readapi/find"
	historyapi "pressmark/readapi/history"
	"pressmark/workers/cataloguing"
)

// crossArea is what spans the areas: the one search, the history, and the
// catalogue records of publications.
func (s *server) crossArea(serving context.Context) (area, error) {
	magazines, limits := periodicals.Reader{DB: s.db, Blobs: s.blobs}, historyapi.DefaultLimits()
	limits.Results = s.cfg.Feeds.MaxResults
	cataloguer := cataloguing.Cataloguer{
		Catalog: s.cataloguing,
		Archive: s.locator.Archive, Periodicals: magazines, PublicURL: s.cfg.PublicURL,
	}
	finder := &find.Server{
		Works: s.search, Periodicals: magazines, Dictionaries: s.msalt,
		Records: s.records, Library: library.Reader{DB: s.db},
		Site: s.site, MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults,
	}
	changes := &historyapi.Server{Locator: s.locator, History: history.Reader{DB: s.db}, Progress: s.runner, Limits: limits, Serving: serving}
	return area{routes: []routes{finder, changes}, jobs: []jobs.Handler{cataloguer.Handler()}}, nil
}

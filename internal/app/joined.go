package app

import (
	"context"

	catalogcommands "pressmark/commands/catalog"
	"pressmark/internal/blob"
	"pressmark/internal/jobs"
	"pressmark/internal/projector"
	"pressmark/projections/catalog"
	"pressmark/projections/history"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/readapi/find"
	historyapi "pressmark/readapi/history"
	"pressmark/readapi/msalt"
	"pressmark/workers/cataloguing"
)

func joinedModels(blobs blob.Store) []projector.Model { return []projector.Model{history.Model(blobs)} }

func joinedReactors(blobs blob.Store) []projector.Reactor {
	return []projector.Reactor{cataloguing.Reactor(blobs)}
}

// joined is what spans the areas: the one search, the history, and the
// catalogue records of publications. It is wired after them.
func (s *server) joined(serving context.Context) (area, error) {
	magazines, limits := periodicals.Reader{DB: s.db, Blobs: s.blobs}, historyapi.DefaultLimits()
	limits.Results = s.cfg.Feeds.MaxResults
	cataloguer := cataloguing.Cataloguer{
		Catalog: wired[*catalogcommands.Service](wired[editorRoutes](s.areaRoutes())),
		Archive: s.locator.Archive, Periodicals: magazines, PublicURL: s.cfg.PublicURL,
	}
	return area{jobs: []jobs.Handler{cataloguer.Handler()}, routes: []routes{
		&find.Server{
			Works: s.search, Periodicals: magazines, Dictionaries: wired[*msalt.Server](s.areaRoutes()),
			Records: catalog.Reader{DB: s.db, Blobs: s.blobs}, Library: library.Reader{DB: s.db},
			Site: s.site, MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults,
		},
		&historyapi.Server{Locator: s.locator, History: history.Reader{DB: s.db}, Progress: s.runner, Limits: limits, Serving: serving},
	}}, nil
}

func (s *server) areaRoutes() (all []routes) {
	for _, a := range s.areas {
		all = append(all, a.routes...)
	}
	return all
}

// wired finds a part of another area, to share what it keeps in memory.
func wired[T routes](among []routes) T {
	for _, part := range among {
		if found, is := part.(T); is {
			return found
		}
	}
	panic("an area is wired before one that it needs")
}

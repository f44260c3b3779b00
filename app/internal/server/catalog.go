package server

import (
	"context"
	"errors"
	"fmt"
	"os"

	catalogcommands "pressmark/commands/catalog"
	"pressmark/domain/focus"
	"pressmark/domain/shapes"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/jobs"
	catalogapi "pressmark/readapi/catalog"
	"pressmark/workers/plans"
)

// CatalogConfig holds the catalogue's settings.
type CatalogConfig struct {
	Shapes    string // a folder; empty for the built-in shapes
	ScanIntro string // a folder; empty for plain intro pages

	MaxMessage, MaxIDs, MaxNesting, MaxTriples int
}

func (s *server) catalog(context.Context) (a area, err error) {
	cfg := s.cfg.Catalog
	if min(cfg.MaxMessage, cfg.MaxIDs, cfg.MaxNesting, cfg.MaxTriples) < 1 {
		return a, errors.New("--max-change-message, --max-ids, --max-turtle-depth and --max-triples must be above 0")
	}
	writes := &catalogcommands.Service{
		Store: s.store, DB: s.db, Index: s.records, Profiles: catalogcommands.Profiles{DB: s.db}, Disagreements: s.volumes().Disagreements,
		Limits: catalogcommands.Limits{
			Body: s.cfg.Uploads.Body, Nesting: cfg.MaxNesting, Triples: cfg.MaxTriples, Message: cfg.MaxMessage, IDs: cfg.MaxIDs,
		},
	}
	if writes.Shapes, err = cfg.loadShapes(); err != nil {
		return a, fmt.Errorf("--shapes %s: %w", cfg.Shapes, err)
	}
	if writes.Intro, err = catalogcommands.ReadIntroPages(cfg.ScanIntro); err != nil {
		return a, fmt.Errorf("--scan-intro: %w", err)
	}
	reads := &catalogapi.Server{
		Records: s.records, Profiles: writes.Profiles, Shapes: writes.Shapes, Site: s.site,
		MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults,
	}
	s.cataloguing = writes
	return area{routes: []routes{editorRoutes{writes, reads}}, jobs: []jobs.Handler{plans.Handler(writes)}}, nil
}

// editorRoutes may be used by a web editor on another site.
type editorRoutes []routes

func (all editorRoutes) Register(r *httpkit.Router) {
	for _, routes := range all {
		routes.Register(r.Sending(catalogapi.CrossOrigin))
	}
}

func (c CatalogConfig) loadShapes() (focus.Shapes, error) {
	if c.Shapes == "" {
		return focus.Load(shapes.Default())
	}
	return focus.Load(os.DirFS(c.Shapes))
}

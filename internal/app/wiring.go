package app

import (
	"log/slog"
	"net/http"

	"golang.org/x/sync/semaphore"

	"pressmark/commands"
	"pressmark/commands/accounts"
	"pressmark/commands/curation"
	"pressmark/commands/publishing"
	rightscommands "pressmark/commands/rights"
	domain "pressmark/domain/archive"
	"pressmark/internal/background"
	"pressmark/internal/eventlog"
	"pressmark/internal/hits"
	"pressmark/internal/httpkit"
	"pressmark/internal/metrics"
	"pressmark/internal/projector"
	"pressmark/projections/archive"
	"pressmark/projections/holdings"
	"pressmark/projections/publications"
	"pressmark/projections/rights"
	"pressmark/projections/search"
	"pressmark/projections/settings"
	archiveapi "pressmark/readapi/archive"
	"pressmark/readapi/feeds"
	"pressmark/readapi/locate"
	publishingapi "pressmark/readapi/publishing"
	searchapi "pressmark/readapi/search"
	"pressmark/workers"
)

// server is one process's parts, wired together.
type server struct {
	*stores
	cfg     Config
	logger  *slog.Logger
	runner  *projector.Runner
	hits    hits.Counter
	metrics *metrics.Metrics

	site     httpkit.Site
	locator  locate.Locator
	rights   rights.Reader
	settings settings.Reader
	search   *search.Reader
	status   *publishingapi.Server

	searchAPI *searchapi.Server

	store      *commands.Store
	accounts   *accounts.Service
	publishing *publishing.Service
	curation   *curation.Service
	workers    *workers.Workers
	areas      []area
}

func wire(cfg Config, st *stores, runner *projector.Runner, logger *slog.Logger) *server {
	s := &server{stores: st, cfg: cfg, logger: logger, runner: runner}
	s.site = httpkit.Site{PublicURL: cfg.PublicURL, MaxAge: cfg.MaxAge}
	s.locator = locate.Locator{Archive: archive.Reader{DB: s.db}, Pending: publications.Reader{DB: s.db}, Blobs: s.blobs, Site: s.site}
	s.rights, s.settings = rights.Reader{DB: s.db}, settings.Reader{DB: s.db, Blobs: s.blobs}

	s.store = &commands.Store{Log: s.log, Blobs: s.blobs, Models: runner, Logger: logger, Patience: cfg.WriteWait}
	s.accounts = &accounts.Service{Store: s.store, DB: s.db, MaxBody: cfg.Uploads.Body}
	s.status = &publishingapi.Server{Locator: s.locator, Rights: s.rights, IdentifyBasic: s.accounts.IdentifyBasic}
	s.publishing = &publishing.Service{
		Store: s.store, DB: s.db, Accounts: s.accounts, Archive: s.locator.Archive, Rights: s.rights,
		Publications: s.locator.Pending, Recipes: s.settings, Files: s.locator, Describe: s.status.Describe,
		Site: s.site, Limits: cfg.Uploads, Spool: cfg.spool(), Readers: semaphore.NewWeighted(int64(2 * background.Cores)),
	}
	s.curation = &curation.Service{Store: s.store, DB: s.db, Archive: s.locator.Archive, MaxBody: cfg.Uploads.Body}
	s.workers = &workers.Workers{
		Store: s.store, DB: s.db, Publishing: s.publishing, Curation: s.curation,
		Archive: s.locator.Archive, Settings: s.settings, Holdings: holdings.Reader{DB: s.db}, BakeLimits: cfg.Bake,
		Exports: workers.ExportSettings{PublicURL: cfg.PublicURL, Browser: cfg.Browser, PrintTime: cfg.PrintTime, Spool: cfg.spool()},
	}
	s.search = search.NewReader(s.db, s.blobs)
	s.searchAPI = searchapi.New(s.locator, s.search, searchapi.Limits{QueryLength: cfg.MaxQuery, PerPage: cfg.Feeds.MaxResults})
	return s
}

func (s *server) handler() http.Handler {
	router := httpkit.NewRouter(s, s.logger)
	router.Use(s.keeper().Layer)
	router.Admit(s.admission())
	router.Get("/metrics", s.getMetrics)
	router.Get("/healthz", s.getHealth)
	router.Get("/readyz", s.getReadiness)
	if !s.has(RoleAPI) {
		return router
	}
	contents := &archiveapi.Server{
		Locator: s.locator, Rights: s.rights, Settings: s.settings, Hits: &s.hits, OrderExport: s.workers.OrderExport,
		Cache: archiveapi.NewCache(s.cfg.CacheSize, archiveapi.Changes{
			Checkpoint: func() (eventlog.Position, bool) { return s.runner.Checkpoint(domain.Stream) },
			Since:      s.locator.Archive.ChangedSince,
		}),
	}
	// The first match wins, so the API routes below /contents/{id} precede the slugs.
	for _, routes := range []routes{
		s.accounts, s.publishing, s.curation,
		&rightscommands.Service{Store: s.store, Accounts: s.accounts, Index: s.rights, Follow: s.publishing.Follow, MaxBody: s.cfg.Uploads.Body},
		s.status, contents, s.searchAPI,
		&feeds.Server{Archive: s.locator.Archive, Site: s.site, Settings: s.cfg.Feeds},
	} {
		routes.Register(router)
	}
	for _, a := range s.areas {
		for _, routes := range a.routes {
			routes.Register(router)
		}
	}
	return contents.Cached(router)
}

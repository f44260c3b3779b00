package server

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"time"

	rightscommands "pressmark/commands/rights"
	"pressmark/domain/access"
	domain "pressmark/domain/archive"
	archiveapi "pressmark/readapi/archive"
	"pressmark/readapi/feeds"
	"pressmark/readapi/openapi"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/http/metrics"
	"pressmark/internal/http/traffic"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/readapi/search"
)

const (
	drainTime = 10 * time.Second
	idleTime  = time.Minute
	maxHeader = 64 << 10
)

// answer serves requests until ctx ends, and then lets those under way finish.
func (s *server) answer(ctx context.Context, socket net.Listener) error {
	listener := s.cfg.Traffic.Listen(socket)
	pipeline := metrics.Pipeline{DB: s.db, Runner: s.runner}
	for _, handler := range s.jobs() {
		pipeline.Kinds = append(pipeline.Kinds, handler.Kind)
	}
	s.metrics.Watch(pipeline, listener.Open)
	web := &http.Server{
		Handler:           s.cfg.Traffic.Pace(httpkit.Observe(s.handler(), s.report)),
		ReadHeaderTimeout: s.cfg.Traffic.Timeout, IdleTimeout: idleTime, MaxHeaderBytes: maxHeader,
		ConnContext: traffic.WithConn, ErrorLog: slog.NewLogLogger(s.logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTime)
	defer cancel()
	if web.Shutdown(draining) != nil {
		return web.Close()
	}
	return nil
}

// report logs reads only at the level debug: they are many, and say who read what.
func (s *server) report(e *httpkit.Exchange) {
	s.metrics.Count(e)
	level := slog.LevelInfo
	if e.Status < http.StatusInternalServerError && slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodOptions}, e.Method) {
		level = slog.LevelDebug
	}
	if ctx := context.Background(); s.logger.Enabled(ctx, level) {
		s.logger.Log(ctx, level, "request", "request", e.ID, "method", e.Method, "path", e.Path, "status", e.Status,
			"bytes", e.Bytes, "ms", float64(e.Took.Microseconds())/1000, "user", e.User)
	}
}

func (s *server) handler() http.Handler {
	keeper := &idempotency.Keeper{DB: s.db, Log: s.log, Logger: s.logger, Limits: s.cfg.Retries, MaxBody: max(s.cfg.Uploads.Upload, s.cfg.Uploads.Body)}
	router := httpkit.NewRouter(httpkit.Config{
		Logger: s.logger, Authenticate: s.authenticate, Admit: traffic.NewGate(s.cfg.Traffic, s.cfg.Uploads.Body).Admit,
		Middleware: keeper.Middleware, MarkOutage: postgres.MarkOutage,
	})
	router.Get("/metrics", s.getMetrics, httpkit.SkipsQueue)
	router.Get("/healthz", s.getHealth, httpkit.SkipsQueue)
	router.Get("/readyz", s.getReadiness)
	if !s.has(RoleAPI) {
		return router
	}
	router.ErrorPage = s.web.ShowError
	// Administrators see all that the router serves, to audit who gets what.
	router.Get("/routes", httpkit.Only(func(w http.ResponseWriter, r *http.Request) error {
		return httpkit.SendJSON(w, r, router.Routes())
	}, access.Require(access.Administrators)))
	contents := &archiveapi.Server{
		Locator: s.locator, Rights: s.rights, Settings: s.settings, Hits: &s.hits, OrderExport: s.workers.OrderExport,
		Cache: archiveapi.NewCache(s.cfg.CacheSize, archiveapi.Changes{
			Checkpoint: func() (eventlog.Position, bool) { return s.runner.Checkpoint(domain.Stream) },
			Since:      s.locator.Archive.ChangedSince,
		}),
	}
	for _, routes := range []routes{
		s.accounts, s.publishing, s.curation,
		&rightscommands.Service{Store: s.store, Accounts: s.accounts, Index: s.rights, Follow: s.publishing.Follow, MaxBody: s.cfg.Uploads.Body},
		s.status, contents, search.New(s.locator, s.search, search.Limits{QueryLength: s.cfg.MaxQuery, PerPage: s.cfg.Feeds.MaxResults}),
		&feeds.Server{Archive: s.locator.Archive, Site: s.site, Settings: s.cfg.Feeds},
		openapi.Server{Site: s.site},
	} {
		routes.Register(router)
	}
	for _, a := range s.areas {
		for _, routes := range a.routes {
			routes.Register(router)
		}
	}
	return router
}

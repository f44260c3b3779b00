package app

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	catalogcommands "pressmark/commands/catalog"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/focus"
	"pressmark/domain/shapes"
	"pressmark/internal/blob"
	"pressmark/internal/httpkit"
	"pressmark/internal/jobs"
	"pressmark/internal/oidc"
	"pressmark/internal/projector"
	"pressmark/projections/catalog"
	catalogapi "pressmark/readapi/catalog"
	catalogworkers "pressmark/workers/catalog"
)

// CatalogConfig holds the catalogue's settings.
type CatalogConfig struct {
	Shapes    string // a folder; empty for the built-in shapes
	ScanIntro string // a folder; empty for plain intro pages

	MaxMessage, MaxIDs, MaxNesting, MaxTriples int

	Issuer, Audience, GroupsClaim string
	Groups                        []string // each VALUE=GROUP
}

// CatalogDefaults is the catalogue of a server that is given no settings.
func CatalogDefaults() CatalogConfig {
	return CatalogConfig{MaxMessage: 150, MaxIDs: 1000, MaxNesting: 512, MaxTriples: 1_000_000, Audience: "pressmark", GroupsClaim: "groups"}
}

func catalogModels(blobs blob.Store) []projector.Model {
	return []projector.Model{catalog.Model(blobs)}
}

func catalogReactors(blob.Store) []projector.Reactor {
	return []projector.Reactor{catalogworkers.Reactor()}
}

func (s *server) catalog(context.Context) (a area, err error) {
	cfg, records := s.cfg.Catalog, catalog.Reader{DB: s.db, Blobs: s.blobs}
	if min(cfg.MaxMessage, cfg.MaxIDs, cfg.MaxNesting, cfg.MaxTriples) < 1 {
		return a, errors.New("--max-change-message, --max-ids, --max-turtle-depth and --max-triples must be above 0")
	}
	writes := &catalogcommands.Service{
		Store: s.store, DB: s.db, Index: records, Profiles: catalogcommands.Profiles{DB: s.db}, Disagreements: s.volumes().Disagreements,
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
		Records: records, Profiles: writes.Profiles, Shapes: writes.Shapes, Site: s.site,
		MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults,
	}
	a = area{routes: []routes{editorRoutes{writes, reads}}, jobs: []jobs.Handler{catalogworkers.Handler(writes)}}
	if cfg.Issuer != "" {
		a.credentials, err = s.signOn(cfg)
	}
	return a, err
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

func (s *server) signOn(cfg CatalogConfig) (httpkit.Authenticator, error) {
	if u, err := url.Parse(cfg.Issuer); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		return nil, fmt.Errorf("--oidc-issuer: %q is not an address such as https://login.example.org/", cfg.Issuer)
	}
	if cfg.Audience == "" {
		return nil, errors.New("--oidc-audience cannot be empty, or a token for any other service would do here")
	}
	groups := map[string][]access.Group{}
	for _, pair := range cfg.Groups {
		at := strings.LastIndexByte(pair, '=')
		if at < 1 {
			return nil, fmt.Errorf("--oidc-group: %q is not VALUE=GROUP, as in cataloguers=g:editors", pair)
		}
		groups[pair[:at]] = append(groups[pair[:at]], access.Group(pair[at+1:]))
		if err := account.CheckGroups(groups[pair[:at]]); err != nil {
			return nil, fmt.Errorf("--oidc-group: %w", err)
		}
	}
	verifier := &oidc.Verifier{Issuer: cfg.Issuer, Audience: cfg.Audience, GroupsClaim: cfg.GroupsClaim}
	return catalogcommands.SignOn{Verifier: verifier, Groups: groups, DB: s.db, Logger: s.logger}, nil
}

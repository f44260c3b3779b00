package server

import (
	"context"
	"fmt"
	"time"

	"pressmark/commands/intake"
	uploads "pressmark/commands/library"
	"pressmark/internal/platform/blob/s3"
	"pressmark/internal/platform/credentials"
	"pressmark/projections/library"
	libraryapi "pressmark/readapi/library"
	"pressmark/readapi/opds"
)

// LibraryConfig holds the library's settings.
type LibraryConfig struct {
	TokenLife, LinkLife time.Duration
	BehindProxy         bool
}

func (s *server) library(ctx context.Context) (area, error) {
	cfg := s.cfg.Library
	if min(cfg.TokenLife, cfg.LinkLife) < time.Second || cfg.LinkLife > s3.MaxLinkLife {
		return area{}, fmt.Errorf("--token-life and --link-life must be at least 1s, and --link-life at most %s", s3.MaxLinkLife)
	}
	secrets, items := credentials.Store{DB: s.db}, library.Reader{DB: s.db}
	key, err := secrets.SigningKey(ctx, "downloads")
	links := libraryapi.Links{Key: key, Life: cfg.LinkLife, Blobs: s.blobs, Site: s.site}
	return area{formats: []intake.Format{uploads.Format{}}, routes: []routes{
		&uploads.Tokens{Secrets: secrets, Life: cfg.TokenLife, Proxied: cfg.BehindProxy, Prefixes: libraryapi.Prefixes},
		&libraryapi.Server{Items: items, Users: secrets, Auth: s, Links: links, Site: s.site, MaxQuery: s.cfg.MaxQuery, OrderExport: s.workers.OrderExport},
		&opds.Server{Items: items, Links: links, Site: s.site, Name: s.cfg.Feeds.Name, MaxQuery: s.cfg.MaxQuery, IdentifyBasic: s.accounts.IdentifyBasic},
	}}, err
}

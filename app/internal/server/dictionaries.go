package server

import (
	"context"

	uploads "pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/msalt"
)

func (s *server) dictionaries(context.Context) (area, error) {
	s.msalt = &msalt.Server{
		Reader: &dictionaries.Reader{DB: s.db, Checkpoint: func() (eventlog.Position, bool) { return s.runner.Checkpoint(dictionaries.Name) }},
		Site:   s.site, Default: s.cfg.Dictionary, MaxQuery: s.cfg.MaxQuery, MaxResults: s.cfg.Feeds.MaxResults,
	}
	return area{formats: []intake.Format{uploads.Format{}}, routes: []routes{s.msalt}}, nil
}

package server

import (
	"context"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/jobs"
)

type routes interface{ Register(*httpkit.Router) }

// area is what a part of the product adds to the book pipeline.
type area struct {
	routes  []routes
	formats []intake.Format
	jobs    []jobs.Handler
}

// wireAreas goes in order, as the last two use parts of the earlier ones.
func (s *server) wireAreas(ctx context.Context) error {
	for _, wire := range []func(context.Context) (area, error){s.images, s.periodicals, s.dictionaries, s.library, s.catalog, s.crossArea, s.pages} {
		a, err := wire(ctx)
		if err != nil {
			return err
		}
		s.areas, s.publishing.Formats = append(s.areas, a), append(s.publishing.Formats, a.formats...)
	}
	return nil
}

// jobs makes each job the cause of the events that it records.
func (s *server) jobs() []jobs.Handler {
	handlers := s.workers.Handlers()
	for _, a := range s.areas {
		handlers = append(handlers, a.jobs...)
	}
	for i, h := range handlers {
		handlers[i].Run = func(ctx context.Context, key string) error {
			return h.Run(commands.CausedBy(ctx, h.Kind+" "+key), key)
		}
	}
	return handlers
}

package app

import (
	"context"
	"slices"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/internal/blob"
	"pressmark/internal/httpkit"
	"pressmark/internal/jobs"
	"pressmark/internal/projector"
	"pressmark/projections/archive"
	"pressmark/projections/dictionaries"
	"pressmark/projections/holdings"
	"pressmark/projections/images"
	"pressmark/projections/members"
	"pressmark/projections/publications"
	"pressmark/projections/rights"
	"pressmark/projections/scans"
	"pressmark/projections/search"
	"pressmark/projections/settings"
	"pressmark/workers"
	"pressmark/workers/notify"
	"pressmark/workers/tiling"
)

type routes interface{ Register(*httpkit.Router) }

// area is what a part of the product adds to the book pipeline.
type area struct {
	routes  []routes
	formats []intake.Format
	jobs    []jobs.Handler
	// credentials knows secrets that are neither keys nor sessions.
	credentials httpkit.Authenticator
}

// Models lists every read model.
func Models(blobs blob.Store) []projector.Model {
	return slices.Concat([]projector.Model{
		archive.Model(blobs), rights.Model(blobs), publications.Model(blobs),
		settings.Model(), holdings.Model(blobs), search.Model(blobs), images.Model(), scans.Model(), dictionaries.Model(blobs), members.Model(),
	}, catalogModels(blobs), periodicalModels(blobs), libraryModels(blobs), joinedModels(blobs))
}

func reactors(blobs blob.Store) []projector.Reactor {
	return slices.Concat([]projector.Reactor{workers.Reactor(blobs), tiling.Reactor(blobs), notify.Reactor()}, catalogReactors(blobs), joinedReactors(blobs))
}

// wireAreas also fixes the order in which the formats are asked about an upload.
func (s *server) wireAreas(ctx context.Context) error {
	for _, wire := range []func(context.Context) (area, error){s.images, s.periodicals, s.dictionaries, s.library, s.catalog, s.joined, s.desk, s.pages} {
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

// Identify implements httpkit.Authenticator, for every kind of credential.
func (s *server) Identify(ctx context.Context, secret string) (access.Caller, error) {
	caller, err := s.accounts.Identify(ctx, secret)
	for _, a := range s.areas {
		if err == nil && !caller.Known() && a.credentials != nil {
			caller, err = a.credentials.Identify(ctx, secret)
		}
	}
	return caller, err
}

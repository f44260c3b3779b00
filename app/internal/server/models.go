package server

import (
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections/archive"
	"pressmark/projections/catalog"
	"pressmark/projections/dictionaries"
	"pressmark/projections/history"
	"pressmark/projections/holdings"
	"pressmark/projections/images"
	"pressmark/projections/library"
	"pressmark/projections/members"
	"pressmark/projections/periodicals"
	"pressmark/projections/publications"
	"pressmark/projections/rights"
	"pressmark/projections/scans"
	"pressmark/projections/search"
	"pressmark/projections/settings"
	"pressmark/workers"
	"pressmark/workers/cataloguing"
	"pressmark/workers/notify"
	"pressmark/workers/plans"
	"pressmark/workers/recognition"
	"pressmark/workers/tiling"
)

// Models lists every read model.
func Models(blobs blob.Store) []projector.Model {
	return []projector.Model{
		archive.Model(blobs), rights.Model(blobs), publications.Model(blobs), settings.Model(), holdings.Model(blobs), search.Model(blobs),
		images.Model(), scans.ModelOf(blobs), dictionaries.Model(blobs), members.Model(),
		catalog.Model(blobs), periodicals.Model(blobs), library.Model(blobs), history.Model(blobs),
	}
}

func reactors(blobs blob.Store) []projector.Reactor {
	return []projector.Reactor{
		workers.Reactor(blobs), workers.ExportReactor(), workers.OriginalsReactor(blobs), tiling.Reactor(blobs), recognition.Reactor(blobs),
		notify.Reactor(), plans.Reactor(), cataloguing.Reactor(blobs),
	}
}

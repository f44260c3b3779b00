package queries

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/projections/archive"
)

// Pipeline reads the progress of uploads, read models and jobs. It does not check access.
type Pipeline struct {
	DB     *sqlx.DB
	Log    eventlog.Log
	Runner *projector.Runner
}

// PipelineStatus is what lags, waits or has failed.
type PipelineStatus struct {
	Models   []projector.Lag
	Jobs     []jobs.Stat
	Failures []jobs.Failure
	Bakes    []archive.Entry // that failed
}

// Status lists at most limit failed jobs, and as many failed bakes.
func (p Pipeline) Status(ctx context.Context, limit int) (status PipelineStatus, err error) {
	var errs [4]error
	status.Models, errs[0] = p.Runner.Lags(ctx)
	status.Jobs, errs[1] = jobs.Stats(ctx, p.DB)
	status.Failures, errs[2] = jobs.Failures(ctx, p.DB, limit)
	status.Bakes, errs[3] = archive.Reader{DB: p.DB}.FailedBakes(ctx, limit)
	// Baking again cannot help while the job is given up, and that is listed already.
	status.Bakes = slices.DeleteFunc(status.Bakes, func(e archive.Entry) bool {
		return slices.ContainsFunc(status.Failures, func(f jobs.Failure) bool { return f.GivenUp && f.Key == e.Version.Ident().String() })
	})
	return status, cmp.Or(errs[:]...)
}

// PublicationEvent is something that happened to an upload.
type PublicationEvent struct {
	Event event.Event
	Time  time.Time
	Actor string
}

// Events lists a publication's events, oldest first.
func (p Pipeline) Events(ctx context.Context, id int64) ([]PublicationEvent, error) {
	stream, err := p.Log.ReadStream(ctx, publication.Stream(id))
	events := make([]PublicationEvent, len(stream))
	for i := 0; err == nil && i < len(stream); i++ {
		events[i].Time, events[i].Actor = stream[i].Time, stream[i].Actor
		events[i].Event, err = publication.Events.Decode(stream[i].Type, stream[i].Data)
	}
	return events, err
}

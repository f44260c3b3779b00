package server

import (
	"context"
	"net/http"
	"regexp"
	"sync/atomic"
	"time"

	"pressmark/domain/archive"
	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/wait"
)

const (
	// takedownWait is how long a request waits for the archive to apply a takedown.
	takedownWait  = 2 * time.Second
	takedownBatch = 500
)

// showsNoWork matches the paths that an operator needs to find out what is wrong.
var showsNoWork = regexp.MustCompile(`^/(healthz|readyz|metrics|routes|jobs|static|login|logout|appearance|account|admin)(/|$)`)

// takedownGuard holds requests back while the archive model, which decides who
// sees a work, has yet to apply a takedown or restriction that is in the log.
type takedownGuard struct {
	log    eventlog.Log
	runner *projector.Runner
	seen   eventlog.Position
	last   atomic.Int64 // the position of the last event that closes a work
}

// scan reads the log to its end, from where the archive or the last scan stands.
func (g *takedownGuard) scan(ctx context.Context) error {
	for {
		applied, _ := g.runner.Checkpoint(archive.Stream)
		g.seen = max(g.seen, applied)
		events, err := g.log.Tail(ctx, g.seen, takedownBatch)
		if err != nil || len(events) == 0 {
			return err
		}
		for _, e := range events {
			if g.seen = e.Position; archive.Closes(e.Type) {
				g.last.Store(int64(e.Position))
			}
		}
	}
}

// follow scans whenever the log grows. The projectors report a log that fails.
func (g *takedownGuard) follow(ctx context.Context) {
	for ctx.Err() == nil {
		if g.log.Wait(ctx, g.seen) != nil || g.scan(ctx) != nil {
			wait.Sleep(ctx, time.Second, nil)
		}
	}
}

func (g *takedownGuard) due() bool {
	applied, _ := g.runner.Checkpoint(archive.Stream)
	return int64(applied) < g.last.Load()
}

func (g *takedownGuard) admit(r *http.Request) error {
	if !g.due() || showsNoWork.MatchString(r.URL.Path) {
		return nil
	}
	resume, _ := wait.Idle(r.Context())
	defer resume()
	ctx, cancel := context.WithTimeout(r.Context(), takedownWait)
	defer cancel()
	if g.runner.Await(ctx, eventlog.Position(g.last.Load()), archive.Stream) != nil {
		return fault.New(fault.Unavailable, "No work is served until a takedown has taken effect, which waits for the read model %s.", archive.Stream)
	}
	return nil
}

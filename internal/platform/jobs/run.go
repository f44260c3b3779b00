package jobs

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/background"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/relay"
	"pressmark/internal/platform/wait"
)

// Handler does the jobs of one kind.
type Handler struct {
	Kind        string
	Concurrency int // in this process; 1 if zero
	// Heavy marks work that keeps a core busy, and should give way to requests.
	Heavy bool
	// Run must return soon after ctx ends, since another process may then take
	// the job. An error or a panic leads to another try.
	Run func(ctx context.Context, key string) error
}

func (h Handler) handle(ctx context.Context, key string) error {
	if h.Heavy {
		return background.Do(func() error { return h.Run(ctx, key) })
	}
	return h.Run(ctx, key)
}

// Config says which jobs a process does.
type Config struct {
	DB       *sqlx.DB
	URL      string // DB's address, for notifications and leases
	Logger   *slog.Logger
	Handlers []Handler

	Lease      time.Duration // how long a dead process keeps its jobs; 6 s if zero
	Backoff    time.Duration // the wait after a first failure, which then doubles; 1 s if zero
	MaxBackoff time.Duration // 10 min if zero
}

type runner struct {
	Config
	leases *sqlx.DB // handlers that fill the main pool must not cost a lease
	queued wait.Signal
}

// Run does jobs until ctx ends. It then cancels those under way, leaves them
// queued, and returns nil.
func Run(ctx context.Context, cfg Config) (err error) {
	cfg.Logger = cmp.Or(cfg.Logger, slog.Default())
	cfg.Lease = cmp.Or(cfg.Lease, 6*time.Second)
	cfg.Backoff, cfg.MaxBackoff = cmp.Or(cfg.Backoff, time.Second), cmp.Or(cfg.MaxBackoff, 10*time.Minute)
	r := &runner{Config: cfg}
	if r.leases, err = postgres.Pool(cfg.URL); err != nil {
		return err
	}
	defer r.leases.Close()
	r.leases.SetMaxIdleConns(2)
	var listening sync.WaitGroup
	defer listening.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	listening.Go(func() { postgres.Listen(ctx, cfg.URL, channel, func(string) { r.queued.Broadcast() }) })
	routes := make([]relay.Route[string], len(cfg.Handlers))
	for i, h := range cfg.Handlers {
		routes[i] = relay.Route[string]{
			Name:   h.Kind,
			Feed:   func(ctx context.Context, deliver relay.Deliver[string]) { r.feed(ctx, h, deliver) },
			Handle: h.handle,
		}
	}
	return relay.Run(ctx, cfg.Logger, routes...)
}

// feed takes a job whenever the handler has room for one.
func (r *runner) feed(ctx context.Context, h Handler, deliver relay.Deliver[string]) {
	var running sync.WaitGroup
	defer running.Wait()
	slots := make(chan struct{}, max(1, h.Concurrency))
	for {
		slots <- struct{}{}
		job := r.next(ctx, h.Kind)
		if job == nil {
			return
		}
		running.Go(func() {
			r.attempt(ctx, job, deliver)
			<-slots
			r.queued.Broadcast() // it may have been asked for again
		})
	}
}

// next waits for a job, or returns nil once ctx has ended.
func (r *runner) next(ctx context.Context, kind string) *claim {
	for waiting := false; ctx.Err() == nil; {
		queued := r.queued.Next()
		job, err := r.take(ctx, kind)
		if err == nil {
			return job
		}
		outage := postgres.Outage(err) != nil
		if !errors.Is(err, sql.ErrNoRows) && ctx.Err() == nil && (!outage || !waiting) { // an outage is logged once
			r.Logger.Error("cannot take a job", "kind", kind, "error", err)
		}
		waiting = outage
		wait.Sleep(ctx, min(time.Second, r.Backoff), queued)
	}
	return nil
}

func (r *runner) attempt(ctx context.Context, job *claim, deliver relay.Deliver[string]) {
	work, cancel := context.WithCancel(ctx)
	defer cancel()
	stop := r.keepLease(ctx, job, cancel)
	failure := deliver(work, job.key)
	stop()
	var err error
	switch {
	case failure == nil:
		err = r.finish(ctx, job)
	case work.Err() != nil:
		err = r.giveBack(ctx, job)
	default:
		r.Logger.Error("a job failed", "kind", job.kind, "key", job.key, "attempt", job.attempts, "error", failure)
		err = r.postpone(ctx, job, failure)
	}
	if err != nil {
		r.Logger.Error("cannot record how a job ended; it will run again", "kind", job.kind, "key", job.key, "error", err)
	}
}

package projector

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

const buildsAtOnce = 4

// Rebuild builds the named models again from the log; with no names, all of them.
// Each is built beside its live copy, which serves until the new one has come
// as far and takes its place. It resumes the copy that an earlier try has left.
// progress, which may be nil, is told how far they have come on average.
func Rebuild(ctx context.Context, cfg Config, progress func(percent int), names ...string) error {
	r, err := newRunner(cfg)
	if err != nil {
		return err
	}
	models, err := r.named(names)
	if err != nil {
		return err
	}
	if others, err := r.otherRelease(ctx, models); err != nil {
		return err
	} else if others != "" {
		return fmt.Errorf("another release is serving (%s): rebuild with that one, or prepare for this one with `pressmark upgrade`", others)
	}
	return r.buildEach(ctx, models, progress, func(ctx context.Context, b *build) error {
		if err := b.replace(ctx); err != nil {
			return err
		}
		return b.catchUp(ctx, b.live, b.head)
	})
}

// named picks models; with no names, all.
func (r *Runner) named(names []string) ([]Model, error) {
	for _, name := range names {
		if !slices.ContainsFunc(r.Models, func(m Model) bool { return m.Name == name }) {
			return nil, fmt.Errorf("%w: %s", errUnknown, name)
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Models), func(m Model) bool { return len(names) > 0 && !slices.Contains(names, m.Name) }), nil
}

// build is the work on a second copy of one model, under that model's lock.
type build struct {
	*Runner
	model       Model
	lock        *postgres.HeldLock
	live, spare *consumer
	head        eventlog.Position // of the log, when the work began
	progress    func(percent int)
	// mayHalt lets a model that has no rows yet go live at an event that it cannot apply.
	mayHalt bool
}

func buildLock(model string) string { return "rebuild " + model }

// buildEach does work for a few models at once, and reports their average progress.
func (r *Runner) buildEach(ctx context.Context, models []Model, progress func(percent int), work func(context.Context, *build) error) error {
	var reporting sync.Mutex
	var sum int
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(buildsAtOnce)
	for _, m := range models {
		var own int
		b := &build{Runner: r, model: m, live: r.byName[m.Name], spare: r.modelIn(m, spareSchema(m)), progress: func(percent int) {
			reporting.Lock()
			defer reporting.Unlock()
			if percent > own && progress != nil {
				sum, own = sum+percent-own, percent
				progress(sum / len(models))
			}
		}}
		group.Go(func() error {
			if err := b.run(ctx, work); err != nil {
				return fmt.Errorf("build the read model %s: %w", m.Name, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (b *build) run(ctx context.Context, work func(context.Context, *build) error) (err error) {
	if b.lock, err = postgres.Lock(ctx, b.DB, buildLock(b.model.Name)); err != nil {
		return err
	}
	defer b.lock.Release()
	if b.head, err = b.Log.Head(ctx); err != nil {
		return err
	}
	if err = work(ctx, b); err == nil {
		b.progress(100)
	}
	return err
}

// fill brings the spare copy as far as the live one has come.
func (b *build) fill(ctx context.Context) error {
	if err := b.openSpare(ctx); err != nil {
		return err
	}
	// The second round applies what came during the first, so that the live
	// copy is frozen only briefly.
	for range 2 {
		if err := b.catchUpToLive(ctx); err != nil {
			return err
		}
	}
	if err := b.analyze(ctx); err != nil {
		return err
	}
	return b.stampSpare(ctx)
}

// catchUpToLive goes to the head of the log if the live copy is missing or empty.
func (b *build) catchUpToLive(ctx context.Context) error {
	stored, err := b.live.load(ctx)
	if err != nil && !isMissing(err) {
		return err
	}
	if stored.Position > 0 {
		return b.catchUp(ctx, b.spare, stored.Position)
	}
	if err = b.catchUp(ctx, b.spare, b.head); b.mayHalt && !isTransient(err) {
		return ctx.Err()
	}
	return err
}

// catchUp applies events until c has reached goal or the end of the log.
func (b *build) catchUp(ctx context.Context, c *consumer, goal eventlog.Position) error {
	source := c.newReader(b.Log)
	source.limit = firstBuildBatch
	for more := true; ; {
		at, _ := c.state()
		if b.progress(percentOf(at, b.head)); at >= goal || !more {
			return nil
		}
		var err error
		if more, err = source.applyNext(ctx); err != nil {
			if at, _ := c.state(); at < goal {
				return err
			}
		}
	}
}

// analyze gives the planner its statistics before the first reader comes. It
// leaves out the tables that have hardly grown since they were analyzed.
func (b *build) analyze(ctx context.Context) error {
	var statements string
	err := b.DB.GetContext(ctx, &statements, `
		SELECT coalesce(string_agg(format('ANALYZE %I.%I', nspname, relname), ';'), '')
		FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
		WHERE nspname = $1 AND relkind = 'r'
			AND (reltuples < 0 OR pg_relation_size(c.oid) > 1.1 * relpages * current_setting('block_size')::int)`, b.spare.schema)
	if err == nil && statements != "" {
		_, err = b.DB.ExecContext(ctx, statements)
	}
	return err
}

// percentOf is roughly how far a position is on the way to a goal.
func percentOf(at, goal eventlog.Position) int {
	if at >= goal {
		return 100
	}
	return int(100 * float64(at) / float64(goal))
}

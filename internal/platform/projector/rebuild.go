package projector

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

const (
	logInterval    = 10 * time.Second
	rebuildsAtOnce = 4
)

// Rebuild builds the named models again from the log; with no names, all of them.
// Each is built beside its live copy, which serves until the new one has come
// as far and takes its place. progress, which may be nil, is told how far they
// have come on average.
func Rebuild(ctx context.Context, cfg Config, progress func(percent int), names ...string) error {
	r, err := newRunner(cfg)
	if err != nil {
		return err
	}
	models, err := r.named(names)
	if err != nil {
		return err
	}
	var reporting sync.Mutex
	var sum int
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(rebuildsAtOnce)
	for _, m := range models {
		var own int
		report := func(percent int) {
			reporting.Lock()
			defer reporting.Unlock()
			if percent > own && progress != nil {
				sum, own = sum+percent-own, percent
				progress(sum / len(models))
			}
		}
		group.Go(func() error {
			if err := r.rebuildToHead(ctx, m, report); err != nil {
				return fmt.Errorf("rebuild %s: %w", m.Name, err)
			}
			return nil
		})
	}
	return group.Wait()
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

func (r *Runner) rebuildToHead(ctx context.Context, m Model, progress func(percent int)) error {
	lock, err := postgres.Lock(ctx, r.DB, "rebuild "+m.Name)
	if err != nil {
		return err
	}
	defer lock.Release()
	head, err := r.Log.Head(ctx)
	if err != nil {
		return err
	}
	report := func(at eventlog.Position) { progress(percentOf(at, head)) }
	if err := r.replace(ctx, lock, m, report); err != nil {
		return err
	}
	return r.catchUp(ctx, r.byName[m.Name], head, report)
}

// ensure leaves the model's schema at the model's version.
func (r *Runner) ensure(ctx context.Context, m Model) error {
	live := r.byName[m.Name]
	if stored, err := live.load(ctx); err == nil && stored.Version == m.Version {
		return nil
	}
	lock, err := postgres.Lock(ctx, r.DB, "rebuild "+m.Name)
	if err != nil {
		return err
	}
	defer lock.Release()
	switch stored, err := live.load(ctx); {
	case isMissing(err):
		return r.create(ctx, m, live)
	case err != nil || stored.Version == m.Version:
		return err
	default:
		r.Logger.Info("rebuilding a read model", "name", m.Name, "stored_version", stored.Version, "version", m.Version)
		return r.replace(ctx, lock, m, r.logProgress(m, stored.Position))
	}
}

// logProgress logs a long rebuild at start, during which the server does not answer.
func (r *Runner) logProgress(m Model, goal eventlog.Position) func(eventlog.Position) {
	last := time.Now()
	return func(at eventlog.Position) {
		if time.Since(last) >= logInterval {
			last = time.Now()
			r.Logger.Info("rebuilding a read model", "name", m.Name, "percent", percentOf(at, goal))
		}
	}
}

// percentOf is roughly how far a position is on the way to a goal.
func percentOf(at, goal eventlog.Position) int {
	if at >= goal {
		return 100
	}
	return int(100 * float64(at) / float64(goal))
}

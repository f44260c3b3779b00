package projector

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// Difference is a place where a live model is not what the log makes.
type Difference struct {
	Model   string
	Table   string // empty if it concerns the whole model
	Row     string // its key, as in (id, n)=(7,1); empty if it concerns the whole table
	Problem string
}

func (d Difference) String() string {
	place := "read model " + d.Model
	if d.Table != "" {
		place += ", table " + d.Table
	}
	if d.Row != "" {
		place += ", row " + d.Row
	}
	return place + ": " + d.Problem
}

// Compare builds the named models a second time, each up to its live copy's own
// checkpoint, and lists where the two differ; with no names, all of them. It
// blocks neither writers nor projectors. It calls onBatch, if that is not nil,
// after each batch.
func Compare(ctx context.Context, cfg Config, onBatch func(), names ...string) (all []Difference, err error) {
	r, err := newRunner(cfg)
	if err != nil {
		return nil, err
	}
	models, err := r.named(names)
	if err != nil {
		return nil, err
	}
	if onBatch == nil {
		onBatch = func() {}
	}
	for _, m := range models {
		c := comparison{Runner: r, model: m, live: r.byName[m.Name], rebuilt: r.modelIn(m, m.Name+comparedSuffix), onBatch: onBatch}
		found, err := c.run(ctx)
		if err != nil {
			return all, fmt.Errorf("compare %s with the log: %w", m.Name, err)
		}
		all = append(all, found...)
	}
	return all, nil
}

type comparison struct {
	*Runner
	model         Model
	live, rebuilt *consumer
	onBatch       func()
}

// run takes the same lock as a rebuild, so that the live copy is not swapped meanwhile.
func (c comparison) run(ctx context.Context) (found []Difference, err error) {
	lock, err := postgres.Lock(ctx, c.DB, buildLock(c.model.Name))
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	if problem, err := c.whyNotComparable(ctx); problem != "" || err != nil {
		return []Difference{{Model: c.model.Name, Problem: problem}}, err
	}
	if err := c.drop(ctx, c.rebuilt.schema); err != nil {
		return nil, err
	}
	defer func() {
		cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
		defer cancel()
		err = errors.Join(err, c.drop(cleanup, c.rebuilt.schema))
	}()
	if err := c.create(ctx, c.model, c.rebuilt); err != nil {
		return nil, err
	}
	return c.compareTwiceIfMoved(ctx)
}

// whyNotComparable says why the live copy's rows cannot be compared at all.
func (c comparison) whyNotComparable(ctx context.Context) (string, error) {
	stored, err := c.live.load(ctx)
	if isMissing(err) {
		return "it has not been built", nil
	} else if err != nil {
		return "", err
	}
	if stored.Version != c.model.Version {
		return fmt.Sprintf("it is stored at version %d, and this release has version %d", stored.Version, c.model.Version), nil
	}
	head, err := c.Log.Head(ctx)
	if err == nil && stored.Position > head {
		return fmt.Sprintf("its checkpoint %d is past the end of the log, %d", stored.Position, head), nil
	}
	return "", err
}

// compareTwiceIfMoved compares a second time if the live copy has moved on: a blob
// may have been purged for an event past the checkpoint while the new copy read it.
func (c comparison) compareTwiceIfMoved(ctx context.Context) ([]Difference, error) {
	found, at, err := c.compare(ctx)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	if stored, err := c.live.load(ctx); err != nil || stored.Position == at {
		return found, err
	}
	found, _, err = c.compare(ctx)
	return found, err
}

// compare applies the last few events in the transaction that compares, since its
// snapshot would not show a later commit.
func (c comparison) compare(ctx context.Context) (found []Difference, at eventlog.Position, err error) {
	for range 2 { // the second round applies what came during the first
		if err := c.prefill(ctx); err != nil {
			return nil, 0, err
		}
	}
	tx, err := c.DB.BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = tx.Rollback() }()
	if at, err = c.applyRemaining(ctx, tx); err != nil {
		return nil, 0, err
	}
	found, err = differences(ctx, tx, c.live.schema, c.rebuilt.schema)
	return found, at, err
}

func (c comparison) prefill(ctx context.Context) error {
	stored, err := c.live.load(ctx)
	if err != nil {
		return err
	}
	source := c.rebuilt.newReader(logUpTo{c.Log, stored.Position})
	for more := true; more && err == nil; {
		more, err = source.applyNext(ctx)
		c.onBatch()
	}
	return err
}

func (c comparison) applyRemaining(ctx context.Context, tx *sqlx.Tx) (eventlog.Position, error) {
	var live checkpoint
	if err := errors.Join(c.rebuilt.lock(ctx, tx), tx.GetContext(ctx, &live, c.live.selectCheckpoint())); err != nil {
		return 0, err
	}
	for at, _ := c.rebuilt.state(); ; {
		events, err := logUpTo{c.Log, live.Position}.Tail(ctx, at, batchSize)
		if err != nil || len(events) == 0 {
			return live.Position, err
		}
		err = catchPanic(func() (err error) {
			at, err = c.rebuilt.apply(ctx, tx, c.rebuilt.newBatch(at, events))
			return err
		})
		if err != nil {
			return 0, err
		}
	}
}

// logUpTo hides from Tail the events past a position.
type logUpTo struct {
	eventlog.Log
	last eventlog.Position
}

func (l logUpTo) Tail(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	events, err := l.Log.Tail(ctx, after, limit)
	return slices.DeleteFunc(events, func(e eventlog.Recorded) bool { return e.Position > l.last }), err
}

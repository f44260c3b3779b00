// Package pglog keeps the event log in a PostgreSQL table. Positions count
// from 1 without gaps, in commit order, across processes too.
package pglog

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

const selectEvents = `SELECT position, stream, revision, id, type, data, actor, time, cause FROM public.events `

// Log implements eventlog.Log.
type Log struct {
	db          *sqlx.DB
	writer      *sqlx.DB // so that appends never wait behind readers for a connection
	appendGroup *sql.Stmt
	requests    chan *request

	head  eventlog.Watermark
	cache tailCache
	// committing is held until a group's events are in the cache.
	committing sync.Mutex

	closed  <-chan struct{}
	cancel  context.CancelFunc
	running sync.WaitGroup
}

var _ eventlog.Log = (*Log)(nil)

// New opens the log in a migrated database, whose address is url.
// ctx bounds only the opening.
func New(ctx context.Context, db *sqlx.DB, url string) (*Log, error) {
	l := &Log{db: db, requests: make(chan *request)}
	_, err := l.Head(ctx)
	if err != nil {
		return nil, err
	}
	if l.writer, err = postgres.Open(ctx, url); err != nil {
		return nil, err
	}
	l.appendGroup, err = l.writer.PrepareContext(ctx, fmt.Sprintf(
		`SELECT public.append_events($1, $2, $3, $4, $5, string_to_array($6, chr(%d)), $7, $8, $9)`, payloadSeparator))
	if err != nil {
		l.writer.Close()
		return nil, fmt.Errorf("open the log: %w", err)
	}
	ctx, l.cancel = context.WithCancel(context.WithoutCancel(ctx))
	l.closed = ctx.Done()
	l.running.Go(func() { l.commitGroups(ctx) })
	l.running.Go(func() { l.follow(ctx, url) })
	return l, nil
}

// Close finishes the appends under way and refuses later ones.
func (l *Log) Close() error {
	l.cancel()
	l.running.Wait()
	return l.writer.Close()
}

// ReadStream implements eventlog.Log.
func (l *Log) ReadStream(ctx context.Context, stream string) ([]eventlog.Recorded, error) {
	if eventlog.Validate(stream, nil) != nil {
		return nil, nil
	}
	return l.read(ctx, selectEvents+`WHERE stream = $1 ORDER BY revision`, stream)
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	return l.read(ctx, selectEvents+`WHERE position > $1 ORDER BY position LIMIT $2`, after, limit)
}

func (l *Log) read(ctx context.Context, query string, args ...any) (events []eventlog.Recorded, err error) {
	rows, err := l.db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	defer rows.Close()
	var e eventlog.Recorded
	fields := []any{(*int64)(&e.Position), &e.Stream, (*int64)(&e.Revision), &e.ID, &e.Type, (*[]byte)(&e.Data), &e.Actor, &e.Time, &e.Cause}
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return nil, fmt.Errorf("read the log: %w", err)
		}
		e.Time = e.Time.UTC()
		events = append(events, e)
	}
	if err := rows.Err(); err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	return events, nil
}

// Last implements eventlog.Log.
func (l *Log) Last(ctx context.Context, stream string) (revision eventlog.Revision, position eventlog.Position, err error) {
	if eventlog.Validate(stream, nil) != nil {
		return eventlog.NoStream, 0, nil
	}
	err = l.db.QueryRowContext(ctx,
		`SELECT revision, position FROM public.events WHERE stream = $1 ORDER BY revision DESC LIMIT 1`, stream).Scan(&revision, &position)
	if errors.Is(err, sql.ErrNoRows) {
		return eventlog.NoStream, 0, nil
	} else if err != nil {
		return eventlog.NoStream, 0, fmt.Errorf("find the end of %s: %w", stream, err)
	}
	return revision, position, nil
}

// Head implements eventlog.Log.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	head, err := HeadIn(ctx, l.db)
	if err != nil {
		return 0, fmt.Errorf("find the head of the log: %w", err)
	}
	l.head.Raise(head)
	return head, nil
}

// Package pglog keeps the event log in a PostgreSQL table. Positions count
// from 1 without gaps, in commit order, across processes too.
package pglog

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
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
	if l.writer, err = postgres.Sibling(db); err != nil {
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

const (
	channel      = "eventlog" // as in append_events
	pollInterval = time.Second
)

// Wait implements eventlog.Log.
func (l *Log) Wait(ctx context.Context, after eventlog.Position) error {
	return l.head.Wait(ctx, after, l.closed)
}

// follow learns of other processes' appends.
func (l *Log) follow(ctx context.Context, url string) {
	var missed wait.Signal
	wake := missed.Next()
	l.running.Go(func() {
		postgres.Listen(ctx, url, channel, func(payload string) {
			if position, err := strconv.ParseInt(payload, 10, 64); err == nil {
				l.onNotification(eventlog.Position(position))
			} else {
				missed.Broadcast()
			}
		})
	})
	var last mark
	for wait.Sleep(ctx, pollInterval, wake) {
		wake = missed.Next()
		last = l.poll(ctx, last)
	}
}

// mark is the newest event at one poll.
type mark struct {
	position eventlog.Position
	id       uuid.UUID
}

// poll finds the head. It also notices a database that has gone back without
// a new timeline, as one does that is started from a snapshot of its disk.
func (l *Log) poll(ctx context.Context, last mark) (newest mark) {
	known, kept := l.head.Position(), false
	err := l.db.QueryRowContext(ctx, `
		SELECT coalesce(head, 0), (SELECT id FROM public.events WHERE position = head),
			$1::bigint = 0 OR EXISTS (SELECT FROM public.events WHERE position = $1 AND id = $2)
		FROM (SELECT max(position) AS head FROM public.events) log`, last.position, last.id).Scan(&newest.position, &newest.id, &kept)
	switch {
	case err != nil: // the next poll tries again
		return last
	case !kept || newest.position < known:
		postgres.ReportFailover(l.db, fmt.Sprintf("its log has lost events of the first %d", known))
	}
	l.head.Raise(newest.position)
	return newest
}

// onNotification waits for a running commit. Its NOTIFY often arrives before its reply,
// and would make readers query for events that are about to be cached.
func (l *Log) onNotification(position eventlog.Position) {
	if position > l.head.Position() {
		l.committing.Lock()
		defer l.committing.Unlock()
		l.head.Raise(position)
	}
}

// Table holds the log.
const Table = "events"

// HeadIn is the head of the log as a transaction's snapshot has it.
func HeadIn(ctx context.Context, q sqlx.QueryerContext) (head eventlog.Position, err error) {
	err = sqlx.GetContext(ctx, q, &head, `SELECT coalesce(max(position), 0) FROM public.events`)
	return head, err
}

// Load adds events of any streams to a log that nobody else writes to, and
// returns the position of each.
func Load(ctx context.Context, tx *sqlx.Tx, events []eventlog.Recorded) ([]eventlog.Position, error) {
	head, err := HeadIn(ctx, tx)
	if err != nil {
		return nil, err
	}
	positions, rows := make([]eventlog.Position, len(events)), make([][]any, len(events))
	for i, e := range events {
		head++
		positions[i], rows[i] = head, []any{head, e.Stream, e.Revision, e.ID, e.Type, string(e.Data), e.Actor, e.Time, e.Cause}
	}
	return positions, postgres.Copy(ctx, tx, `public.events (position, stream, revision, id, type, data, actor, time, cause)`, rows)
}

// Gaps describes the first runs of positions that have lost their events.
func (l *Log) Gaps(ctx context.Context) (gaps []string, err error) {
	err = l.db.SelectContext(ctx, &gaps, `
		SELECT format('the events at positions %s to %s are missing', before + 1, position - 1)
		FROM (SELECT position, lag(position, 1, 0::bigint) OVER (ORDER BY position) AS before FROM public.events) e
		WHERE position > before + 1 ORDER BY position LIMIT 100`)
	if err != nil {
		return nil, fmt.Errorf("look for gaps in the log: %w", err)
	}
	return gaps, nil
}

package pglog

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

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

// Package esdblog keeps the event log in EventStoreDB 22.10 or later. A log has
// a name, with which its streams begin, so one server can hold several. A
// position is an event's commit position in $all.
package esdblog

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"pressmark/internal/platform/eventlog"
)

// Config says where the log is.
type Config struct {
	// URL is a connection string of the EventStore client, with two more
	// settings: log, the log's name, and maxAppendSize, the server's limit.
	URL    string
	Logger *slog.Logger
	// RetryTimeout is how long a call is retried while the server is down; 10 s if zero.
	RetryTimeout time.Duration
}

// Log implements eventlog.Log.
type Log struct {
	address
	conn   *connection
	logger *slog.Logger

	head     eventlog.Watermark
	searched eventlog.Watermark // $all has no event of this log between head and here

	closed    <-chan struct{}
	cancel    context.CancelFunc
	following sync.WaitGroup
}

var _ eventlog.Log = (*Log)(nil)

// New connects and starts to follow the log. ctx bounds only the opening.
func New(ctx context.Context, cfg Config) (*Log, error) {
	at, err := parseAddress(cfg.URL)
	if err != nil {
		return nil, err
	}
	l := &Log{address: at, logger: cmp.Or(cfg.Logger, slog.Default())}
	if l.conn, err = connect(ctx, at.client, cmp.Or(cfg.RetryTimeout, 10*time.Second)); err != nil {
		return nil, fmt.Errorf("open EventStoreDB at %s: %w", at.hosts, err)
	}
	if _, err := l.Head(ctx); err != nil {
		l.conn.close()
		return nil, fmt.Errorf("open EventStoreDB at %s: %w", at.hosts, err)
	}
	ctx, l.cancel = context.WithCancel(context.WithoutCancel(ctx))
	l.closed = ctx.Done()
	l.following.Go(func() { l.follow(ctx) })
	return l, nil
}

// Close lets the calls under way finish and refuses later ones.
func (l *Log) Close() error {
	l.cancel()
	l.following.Wait()
	l.conn.close()
	return nil
}

// String names the log and its server, without the password.
func (l *Log) String() string {
	return fmt.Sprintf("the log %q in EventStoreDB at %s", l.name, l.hosts)
}

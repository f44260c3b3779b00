// Package esdblog keeps the event log in EventStoreDB 22.10 or later. A log has
// a name, with which its streams begin, so one server can hold several. A
// position is an event's commit position in $all.
package esdblog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"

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

// Identity tells this log from any other of its name; uuid.Nil if it has none
// yet. It is the id of an event in a stream that is no part of the log.
func (l *Log) Identity(ctx context.Context) (uuid.UUID, error) {
	found, err := l.streamPage(ctx, l.name, esdb.ReadStreamOptions{}, 1)
	if err != nil {
		return uuid.Nil, fmt.Errorf("read the identity of %s: %w", l, err)
	}
	if len(found) == 0 {
		return uuid.Nil, nil
	}
	return found[0].EventID, nil
}

// Identify is Identity, but creates the identity if there is none.
func (l *Log) Identify(ctx context.Context) (uuid.UUID, error) {
	created := esdb.EventData{EventID: uuid.New(), EventType: "LogCreated", ContentType: esdb.ContentTypeJson, Data: []byte(`{}`)}
	if _, err := l.write(ctx, l.name, eventlog.NoStream, created); err != nil && !errors.Is(err, eventlog.ErrConflict) {
		return uuid.Nil, fmt.Errorf("create %s: %w", l, err)
	}
	return l.Identity(ctx)
}

package history

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"pressmark/domain/archive"
	"pressmark/internal/fault"
	"pressmark/projections/history"
)

const (
	eventStream = "text/event-stream"
	// minPollInterval throttles polling, so that a busy log does not cost a query per follower and event.
	minPollInterval = 100 * time.Millisecond
	// writeTimeout is how long a follower may take to read what it is sent.
	writeTimeout = 30 * time.Second
)

// follower is one live stream.
type follower struct {
	*Server
	r         *http.Request
	out       io.Writer
	conn      *http.ResponseController
	after     history.Cursor
	lastWrite time.Time
}

// follow prefers Last-Event-ID, as a browser that reconnects keeps its old address.
func (s *Server) follow(w http.ResponseWriter, r *http.Request, after history.Cursor) (err error) {
	if last := r.Header.Get("Last-Event-ID"); last != "" {
		if after, err = history.ParseCursor(last); err != nil {
			return err
		}
	}
	defer s.followers.Add(-1)
	if s.followers.Add(1) > int64(s.Limits.Followers) {
		w.Header().Set("Retry-After", "30")
		return fault.New(fault.TooMany, "The limit of %d followers of the live stream is reached. Ask for pages, or try later.", s.Limits.Followers)
	}
	w.Header().Set("Content-Type", eventStream)
	w.Header().Set("Vary", "Accept")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return nil
	}
	f := follower{Server: s, r: r, out: w, conn: http.NewResponseController(w), after: after}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(s.Serving, func() {
		cancel()
		_ = f.conn.SetWriteDeadline(time.Now().Add(time.Second)) // frees a write to a follower that does not read
	})()
	// The status is sent, so a failure can only end the stream. The follower then resumes.
	_ = f.run(ctx)
	return nil
}

func (f *follower) run(ctx context.Context) error {
	err := f.send(ctx, []byte(": following\n\n"))
	for err == nil {
		// Read before the changes, so that none is missed between the query and the wait.
		seen, _ := f.Progress.Checkpoint(history.Name)
		quiet, cancel := context.WithDeadline(ctx, f.lastWrite.Add(f.Limits.Heartbeat))
		_ = f.Progress.Await(quiet, seen, archive.Stream) // a change is held back until the archive has its work
		cancel()
		if err = f.catchUp(ctx); err != nil {
			break
		}
		quiet, cancel = context.WithDeadline(ctx, f.lastWrite.Add(f.Limits.Heartbeat))
		err = f.Progress.Await(quiet, seen+1, history.Name)
		cancel()
		if err == nil || errors.Is(err, context.DeadlineExceeded) {
			err = f.heartbeatOrPause(ctx)
		}
	}
	return err
}

func (f *follower) heartbeatOrPause(ctx context.Context) error {
	if time.Since(f.lastWrite) >= f.Limits.Heartbeat {
		return f.send(ctx, []byte(": heartbeat\n\n"))
	}
	select {
	case <-time.After(minPollInterval):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (f *follower) catchUp(ctx context.Context) error {
	for {
		changes, err := f.History.Changes(ctx, f.after, defaultLimit)
		if err != nil || len(changes) == 0 {
			return err
		}
		var events []byte
		for _, c := range changes {
			data, err := json.Marshal(f.describe(f.r, c))
			if err != nil {
				return err
			}
			events, f.after = fmt.Appendf(events, "id: %s\ndata: %s\n\n", c.Cursor, data), c.Cursor
		}
		if err := f.send(ctx, events); err != nil || len(changes) < defaultLimit {
			return err
		}
	}
}

func (f *follower) send(ctx context.Context, events []byte) error {
	f.lastWrite = time.Now()
	if err := errors.Join(f.conn.SetWriteDeadline(f.lastWrite.Add(writeTimeout)), ctx.Err()); err != nil {
		return err
	}
	if _, err := f.out.Write(events); err != nil {
		return err
	}
	return f.conn.Flush()
}

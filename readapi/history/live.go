package history

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"pressmark/internal/fault"
	"pressmark/projections/history"
)

const (
	eventStream = "text/event-stream"
	// pause keeps a busy log from costing a query for each follower and event.
	pause = 100 * time.Millisecond
	// patience is how long a follower may take to read what it is sent.
	patience = 30 * time.Second
)

// follower is one live stream.
type follower struct {
	*Server
	r     *http.Request
	out   io.Writer
	conn  *http.ResponseController
	after history.Cursor
	spoke time.Time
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
		// Read before the changes, so that none can slip in between them and the wait.
		seen, _ := f.Progress.Checkpoint(history.Name)
		if err = f.catchUp(ctx); err != nil {
			break
		}
		quiet, cancel := context.WithDeadline(ctx, f.spoke.Add(f.Limits.Heartbeat))
		err = f.Progress.Await(quiet, seen+1, history.Name)
		cancel()
		if err == nil || errors.Is(err, context.DeadlineExceeded) {
			err = f.rest(ctx)
		}
	}
	return err
}

func (f *follower) rest(ctx context.Context) error {
	if time.Since(f.spoke) >= f.Limits.Heartbeat {
		return f.send(ctx, []byte(": heartbeat\n\n"))
	}
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (f *follower) catchUp(ctx context.Context) error {
	for {
		changes, err := f.History.Changes(ctx, f.after, usualPage)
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
		if err := f.send(ctx, events); err != nil || len(changes) < usualPage {
			return err
		}
	}
}

func (f *follower) send(ctx context.Context, events []byte) error {
	f.spoke = time.Now()
	if err := errors.Join(f.conn.SetWriteDeadline(f.spoke.Add(patience)), ctx.Err()); err != nil {
		return err
	}
	if _, err := f.out.Write(events); err != nil {
		return err
	}
	return f.conn.Flush()
}

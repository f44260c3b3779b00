// Package history serves the public list of changes, and the history of each work.
package history

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections/history"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

const defaultLimit = 100

// Limits bound the routes.
type Limits struct {
	Results   int           // on a page
	Followers int           // of the live stream, in one process
	Heartbeat time.Duration // the longest idle time in it
}

// DefaultLimits are those of a server that is given no settings.
func DefaultLimits() Limits {
	return Limits{Results: 1000, Followers: 256, Heartbeat: 15 * time.Second}
}

// Progress reports the read models' checkpoints.
type Progress interface {
	Checkpoint(name string) (pos eventlog.Position, fresh bool)
	Await(ctx context.Context, pos eventlog.Position, names ...string) error
}

// Server holds the routes.
type Server struct {
	locate.Locator
	History  history.Reader
	Progress Progress
	Limits   Limits
	// Serving ends when the server is to stop, and every live stream with it.
	Serving context.Context

	followers atomic.Int64
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	r.Get("/changes", s.getChanges)
	r.Get("/history/{id}", s.getHistory)
}

type change struct {
	Position string         `json:"position"`
	Time     string         `json:"time"`
	Action   history.Action `json:"action"`
	Kind     string         `json:"kind"`
	ID       string         `json:"id"`
	Version  *string        `json:"version"`
	Title    *string        `json:"title"`
	URL      *string        `json:"url"`
}

type changePage struct {
	Items []change `json:"items"`
	Last  string   `json:"last"`
	More  bool     `json:"more"`
	Next  string   `json:"next"`
}

func (s *Server) describe(r *http.Request, c history.Change) change {
	described := change{
		Position: c.Cursor.String(), Time: wire.Time(c.Time), Action: c.Action, Kind: c.Kind, ID: c.ID,
		Version: httpkit.OrNull(c.Version), Title: httpkit.OrNull(c.Title),
	}
	if c.Path != "" {
		described.URL = httpkit.OrNull(s.Site.URL(r, c.Path))
	}
	return described
}

// getChanges gives every caller the same list.
func (s *Server) getChanges(w http.ResponseWriter, r *http.Request) error {
	after, err := history.ParseCursor(httpkit.Query(r, "after"))
	if err != nil {
		return err
	}
	if httpkit.Prefer(r, "application/json", eventStream) == eventStream {
		return s.follow(w, r, after)
	}
	window, err := httpkit.WindowOf(r, defaultLimit, s.Limits.Results)
	if err != nil {
		return err
	}
	changes, err := s.History.Changes(r.Context(), after, window.Limit+1)
	if err != nil {
		return err
	}
	page := changePage{Items: []change{}, More: len(changes) > window.Limit}
	for _, c := range changes[:min(window.Limit, len(changes))] {
		page.Items, after = append(page.Items, s.describe(r, c)), c.Cursor
	}
	next := r.URL.Query()
	next.Set("after", after.String())
	page.Last, page.Next = after.String(), s.Site.URL(r, "/changes?"+next.Encode())
	s.Site.Cache(w, true, 0)
	return httpkit.SendJSON(w, r, page)
}

// Package idempotency makes a write that is retried with its Idempotency-Key
// take effect once, and gives each retry the first reply.
//
// Most retries are answered from the stored reply. If an attempt ended before its
// reply was stored, the route runs again, and learns from Attempt.Earlier what is
// recorded already: the events of all attempts have the same marker in their cause.
package idempotency

import (
	"context"
	"encoding/hex"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const (
	// Header holds the key.
	Header = "Idempotency-Key"
	// Replayed is "true" on a reply that was stored by an earlier attempt.
	Replayed = "Idempotent-Replayed"

	firstPoll, slowestPoll = 10 * time.Millisecond, 100 * time.Millisecond
)

// Limits bound what is stored.
type Limits struct {
	Life  time.Duration // of a key, from its first use
	Wait  time.Duration // how long a retry waits for an attempt that is still running
	Reply int           // the most bytes stored; for a longer reply, a retry runs the route again
}

// DefaultLimits are those of a server that is given no settings.
func DefaultLimits() Limits {
	return Limits{Life: 24 * time.Hour, Wait: 5 * time.Second, Reply: 8 << 20}
}

// Store stores the keys of all processes on one database.
type Store struct {
	DB     *sqlx.DB
	Log    eventlog.Log
	Logger *slog.Logger
	Limits
	// MaxBody is the longest body that any route takes.
	MaxBody int64
}

// Middleware is the router's middleware.
func (s *Store) Middleware(w http.ResponseWriter, r *http.Request, options httpkit.Option, answer http.HandlerFunc) error {
	if takeFormKey(r); !applies(r, options) {
		answer(w, r)
		return nil
	}
	a, err := s.newAttempt(r, options)
	if err != nil {
		return err
	}
	release, err := a.lockKey(w, r)
	if err != nil {
		return err
	}
	defer release()
	if !a.form { // which request a form is, only its body tells
		a.first, err = a.find(r.Context())
	}
	switch {
	case err != nil:
		return err
	case a.first.Reply != nil:
		return a.replay(w)
	}
	return a.run(w, r, answer)
}

// applies excludes an anonymous write, which is refused and must fill no table.
// A form may be anonymous because its first attempt ended the login.
func applies(r *http.Request, options httpkit.Option) bool {
	if r.Header[Header] == nil && FormKey(r) == "" || r.Method == http.MethodHead || r.Method == http.MethodOptions {
		return false
	}
	writes := r.Method != http.MethodGet || options.Has(httpkit.Writes)
	return writes && (httpkit.IdentityOf(r.Context()).Known() || options.Has(httpkit.ChangesLogin) || FormKey(r) != "")
}

func (a *Attempt) lockKey(w http.ResponseWriter, r *http.Request) (release func(), err error) {
	limit := a.store.Wait
	underWay := fault.New(fault.Conflict, "A request with this %s is still under way after %s (--idempotency-wait). Repeat it later.", Header, limit)
	if a.form {
		limit, underWay = max(limit, formWait), errFormUnderWay
	}
	waiting, cancel := context.WithTimeout(r.Context(), limit)
	defer cancel()
	var ours bool
	err = wait.Poll(waiting, wait.Slowing(firstPoll, slowestPoll), func() (done bool, err error) {
		release, ours, err = postgres.TryLock(r.Context(), a.store.DB, "request "+hex.EncodeToString(a.id))
		return ours, err
	})
	if err != nil && errors.Is(err, waiting.Err()) {
		w.Header().Set("Retry-After", "1")
		return nil, underWay
	}
	return release, err
}

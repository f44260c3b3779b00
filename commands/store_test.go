package commands_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"pressmark/commands"
	"pressmark/commands/internal/commandtest"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var (
	aggregate = commands.Aggregate[account.Account]{Events: account.Events, Evolve: account.Evolve}
	stream    = account.Stream("ada")
)

func TestUpdateDecidesAgainAfterAConflict(t *testing.T) {
	f := commandtest.New(t)
	var seen []bool
	state, err := aggregate.Update(t.Context(), f.Store, stream, func(a account.Account) ([]event.Event, error) {
		if seen = append(seen, a.Registered); len(seen) == 1 { // another process gets there first
			require.NoError(t, f.Append(t.Context(), stream, eventlog.NoStream, account.Registered{}))
		}
		return a.SetGroups([]access.Group{access.Patrons}), nil
	})
	require.NoError(t, err)
	assert.Equal(t, []bool{false, true}, seen)
	assert.Equal(t, []access.Group{access.Patrons}, state.Groups)
	f.Then("account-ada Registered", "account-ada GroupsChanged")
}

func TestARefusalAppendsNothing(t *testing.T) {
	f, refusal := commandtest.New(t), errors.New("no")
	_, err := aggregate.Update(t.Context(), f.Store, stream, func(account.Account) ([]event.Event, error) {
		return []event.Event{account.Registered{}}, refusal
	})
	require.ErrorIs(t, err, refusal)
	f.Then()
}

func TestEventsNameTheirActor(t *testing.T) {
	f := commandtest.New(t)
	for _, caller := range []access.Caller{{User: "ada"}, {Key: 7}} {
		ctx, err := commands.Authorize(t.Context(), caller)
		require.NoError(t, err)
		require.NoError(t, f.Add(ctx, stream, account.Judged{}))
		require.NoError(t, f.Add(commands.CausedBy(ctx, "a job"), stream, account.Erased{}))
	}
	f.Then("account-ada Judged by ada", "account-ada Erased", "account-ada Judged by key:7", "account-ada Erased")

	_, err := commands.Authorize(t.Context(), access.Caller{})
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	_, err = commands.Authorize(t.Context(), access.Caller{User: "ada"}, access.Moderators)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
}

func TestNothingIsAppendedUnderALostLock(t *testing.T) {
	f := commandtest.New(t)
	outer, err := postgres.Lock(t.Context(), f.DB, "outer")
	require.NoError(t, err)
	defer outer.Release()
	var session int
	require.NoError(t, f.DB.Get(&session, `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`))
	locked, release, err := f.Holding(outer).BlockPurges(t.Context(), f.DB)
	require.NoError(t, err)
	defer release()
	require.NoError(t, locked.Add(t.Context(), stream, account.Registered{}))
	f.Then("account-ada Registered")

	f.DB.MustExec(`SELECT pg_terminate_backend($1, 5000)`, session)
	assert.Equal(t, fault.Unavailable, fault.KindOf(locked.Add(t.Context(), stream, account.Erased{})))
	f.Then()
	require.NoError(t, f.Add(t.Context(), stream, account.Erased{}), "the store itself holds no lock")
}

func TestAViewSharesTheStreamLocksOfItsStore(t *testing.T) {
	f := commandtest.New(t)
	view, release, err := f.BlockPurges(t.Context(), f.DB)
	require.NoError(t, err)
	defer release()
	unlock, err := f.LockStream(t.Context(), stream)
	require.NoError(t, err)
	defer unlock()
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	_, err = view.LockStream(brief, stream)
	require.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestARetriedRequestGetsTheFirstResult(t *testing.T) {
	f := commandtest.New(t)
	keys := &idempotency.Store{DB: f.DB, Log: f.Log, Logger: f.Logger, Limits: idempotency.Limits{Life: time.Hour, Wait: time.Minute}, MaxBody: 1 << 10}
	var results []int
	attempt := func(key string, decided int) {
		r := httptest.NewRequest(http.MethodPost, "/", nil)
		r.Header.Set(idempotency.Header, key)
		_ = keys.Middleware(httptest.NewRecorder(), r, httpkit.ChangesLogin, func(w http.ResponseWriter, r *http.Request) {
			result, err := commands.UpdateWithResult(r.Context(), f.Store, stream, func() ([]event.Event, int, error) {
				return []event.Event{account.Judged{}}, decided, nil
			})
			require.NoError(t, err)
			results = append(results, result)
			_, _ = w.Write([]byte("longer than the limit for a kept reply, so that a retry runs again"))
		})
	}
	first, second := uuid.NewString(), uuid.NewString()
	attempt(first, 1)
	attempt(first, 2)
	attempt(second, 3)
	assert.Equal(t, []int{1, 1, 3}, results)
	f.Then("account-ada Judged", "account-ada Judged")
}

package projector_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
)

// nextRelease is the fixture with the tally at a later version, which has one more column.
func (s *fixture) nextRelease(version int, before func(eventlog.Recorded) error) *fixture {
	next, model := *s, tally(before)
	model.Version, model.Schema = version, `CREATE TABLE seen (position bigint, added int DEFAULT 1)`
	next.Models = []projector.Model{model}
	return &next
}

// serving has applied some events, and is known to the database as a server.
func serving(t *testing.T, events int) (s *fixture, r *projector.Runner, stop func()) {
	s = newFixture(t, tally(nil))
	r, stop = s.start((*projector.Runner).Run)
	require.NoError(t, r.Await(t.Context(), s.add(events)))
	require.Eventually(t, func() (listens bool) {
		return s.DB.Get(&listens, `SELECT true FROM pg_stat_activity WHERE datname = current_database() AND query = 'LISTEN "projector"'`) == nil
	}, time.Minute, 5*time.Millisecond)
	return s, r, stop
}

func (s *fixture) upgrade() []string {
	names, err := projector.Upgrade(s.Context(), s.Config, nil)
	require.NoError(s, err)
	return names
}

func TestAnInterruptedUpgradeResumesAndTheStartAppliesOnlyTheRest(t *testing.T) {
	old, r, stop := serving(t, 300)
	ctx, interrupt := context.WithCancel(t.Context())
	var applied []eventlog.Position
	next := old.nextRelease(2, func(e eventlog.Recorded) error {
		if applied = append(applied, e.Position); e.Position == 200 {
			interrupt()
		}
		return nil
	})
	_, err := projector.Upgrade(ctx, next.Config, nil)
	require.Error(t, err)

	require.NoError(t, projector.Rebuild(t.Context(), old.Config, nil), "the old release leaves the copy alone")
	require.Empty(t, old.compare())
	applied = nil
	require.Equal(t, []string{"tally"}, next.upgrade())
	assert.Greater(t, applied[0], eventlog.Position(90))

	head := old.add(2)
	require.NoError(t, r.Await(t.Context(), head))
	stop()
	applied = nil
	next.open()
	assert.Equal(t, []eventlog.Position{301, 302}, applied)
	next.requireEachOnce("tally.seen WHERE added = 1", head)
	next.requireNoSpareCopy()
	assert.Empty(t, next.upgrade())
}

func TestACopyOfAnotherVersionIsNotSwappedIn(t *testing.T) {
	old, _, stop := serving(t, 30)
	stop()
	old.nextRelease(2, nil).upgrade()
	applied := 0
	old.nextRelease(3, func(eventlog.Recorded) error { applied++; return nil }).open()
	assert.Equal(t, 30, applied)
}

func TestAStartWaitsUntilTheOtherReleaseHasStopped(t *testing.T) {
	old, r, stop := serving(t, 30)
	next := old.nextRelease(2, nil)
	require.ErrorContains(t, projector.Rebuild(t.Context(), next.Config, nil), "another release is serving")
	var waits atomic.Bool
	next.Starting = func(notice string) { waits.Store(strings.Contains(notice, "other release")) }
	started := make(chan error)
	go func() { _, err := projector.New(t.Context(), next.Config); started <- err }()
	require.Eventually(t, waits.Load, time.Minute, 5*time.Millisecond)

	head := old.add(5)
	require.NoError(t, r.Await(t.Context(), head))
	stop()
	require.NoError(t, <-started)
	next.requireEachOnce("tally.seen WHERE added = 1", head)
	_, err := r.Status(t.Context())
	require.ErrorIs(t, err, projector.ErrOtherRelease)
}

func TestOneModelThatFailsLeavesAllAtTheOldVersion(t *testing.T) {
	other := tally(nil)
	other.Name = "other"
	old := newFixture(t, other, tally(nil))
	old.add(30)
	r := old.open()
	other.Version = 2
	next := old.nextRelease(2, func(eventlog.Recorded) error { time.Sleep(100 * time.Millisecond); return errors.New("out of ink") })
	next.Models = append(next.Models, other)
	_, err := projector.New(t.Context(), next.Config)
	require.ErrorContains(t, err, "out of ink")
	_, err = r.Status(t.Context())
	require.NoError(t, err)
}

func TestANewOrEmptyModelIsBuiltBeforeItIsServed(t *testing.T) {
	s := newFixture(t, tally(nil))
	s.open()
	added := tally(func(e eventlog.Recorded) error {
		if e.Position == 40 {
			var visible bool
			assert.NoError(t, s.DB.Get(&visible, `SELECT to_regnamespace('added') IS NOT NULL`))
			assert.False(t, visible)
		}
		return nil
	})
	added.Name = "added"
	s.Models = append(s.Models, added)
	head := s.add(50)
	s.open()
	s.requireEachOnce("tally.seen", head)
	s.requireEachOnce("added.seen", head)
}

func TestCopiesThatAreLeftLyingAreDropped(t *testing.T) {
	s, _, stop := serving(t, 5)
	stop()
	s.nextRelease(2, nil).upgrade()
	s.nextRelease(3, nil).upgrade()
	s.DB.MustExec(`COMMENT ON SCHEMA tally__v2 IS '2020-01-01T00:00:00Z'; CREATE SCHEMA foreign__v1`)
	s.start((*projector.Runner).Run)
	require.Eventually(t, func() (gone bool) {
		return s.DB.Get(&gone, `SELECT to_regnamespace('tally__v2') IS NULL`) == nil && gone
	}, time.Minute, 5*time.Millisecond)

	lock, err := postgres.Lock(t.Context(), s.DB, "rebuild tally")
	require.NoError(t, err)
	_, err = projector.Discard(t.Context(), s.Config)
	require.ErrorContains(t, err, "tally is being built")
	lock.Release()
	dropped, err := projector.Discard(t.Context(), s.Config)
	require.NoError(t, err)
	assert.Equal(t, []string{"tally__v3"}, dropped)
	s.requireNoSpareCopy()
}

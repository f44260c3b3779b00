package projections_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/recipe"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/testkit/pgtest"
	"pressmark/projections"
	pt "pressmark/projections/internal/projectiontest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestEachHandlesOnlyItsCatalogs(t *testing.T) {
	var seen []any
	refused := errors.New("refused")
	handler := projections.Each(func(_ context.Context, s projections.Step) error {
		if seen = append(seen, s.Event); s.Event == (recipe.Registered{Name: "bad"}) {
			return refused
		}
		return nil
	}, recipe.Events)
	apply := func(eventType, data string) error {
		return handler.Apply(t.Context(), nil, []eventlog.Recorded{{Event: eventlog.Event{Type: eventType, Data: []byte(data)}}})
	}
	own, other := recipe.Registered{}.EventType(), archive.WorksPurged{}.EventType()
	require.False(t, handler.Ignores(own))
	require.True(t, handler.Ignores(other))
	require.NoError(t, apply(other, `{}`))
	require.NoError(t, apply(own, `{"name":"good"}`))
	require.Equal(t, []any{recipe.Registered{Name: "good"}}, seen)
	require.ErrorIs(t, apply(own, `{"name":"bad"}`), refused)
	require.ErrorContains(t, apply("recipe.FromANewerRelease.v1", `{}`), "unknown event type")
}

func TestQueries(t *testing.T) {
	db, ctx := pgtest.DB(t), t.Context()
	text := func(s *string) []any { return []any{s} }

	t.Run("a scope has the open works, and restricted ones for patrons and their own people", func(t *testing.T) {
		in := func(scope access.Scope) []string {
			return pt.Must(projections.Select(ctx, db, text, `
				SELECT name FROM (VALUES ('a', 'open', '{}'::text[]), ('b', 'restricted', '{ada}'), ('c', 'restricted', '{bob}')) w(name, access, people)
				WHERE `+projections.InScope("w", 1)+` ORDER BY 1`, scope.AllRestricted, scope.User))
		}
		require.Equal(t, []string{"a"}, in(access.Scope{}))
		require.Equal(t, []string{"a", "b"}, in(access.Scope{User: "ada"}))
		require.Equal(t, []string{"a", "b", "c"}, in(access.Scope{AllRestricted: true}))
	})
	t.Run("no rows are an empty list, and NULL leaves a target as it is", func(t *testing.T) {
		var rows string
		numbers, kept := []int{}, 7
		require.NoError(t, db.QueryRow(`SELECT $1::text, $2::json, NULL`, projections.Rows[int](nil), projections.AsJSON([]int{1, 2})).
			Scan(&rows, projections.Into(&numbers), projections.Into(&kept)))
		require.Equal(t, []any{"[]", []int{1, 2}, 7}, []any{rows, numbers, kept})
	})
	t.Run("a failed query is not reported as a missing row", func(t *testing.T) {
		missing := errors.New("missing")
		first := func(query string) (string, error) {
			rows, err := projections.Select(ctx, db, text, query)
			return projections.First(rows, err, missing)
		}
		require.Equal(t, "a", pt.Must(first(`VALUES ('a'), ('b')`)))
		_, err := first(`SELECT 'a' WHERE false`)
		require.ErrorIs(t, err, missing)
		_, err = first(`SELECT no_such_column`)
		require.ErrorContains(t, err, "no_such_column")
	})
}

func TestInOrderStopsAtTheFirstError(t *testing.T) {
	calls := 0
	returning := func(err error) func() error { return func() error { calls++; return err } }
	require.ErrorIs(t, projections.InOrder(returning(nil), returning(io.EOF), returning(nil)), io.EOF)
	require.Equal(t, 2, calls)
}

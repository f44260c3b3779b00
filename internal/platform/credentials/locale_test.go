package credentials_test

import (
	"os"
	"testing"
	"time"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
	"pressmark/internal/platform/listing"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestCaseIsIgnoredAlikeInEveryLocale(t *testing.T) {
	for name, database := range map[string]func(testing.TB) string{"default": pgtest.URL, "Turkish": pgtest.Turkish} {
		t.Run(name, func(t *testing.T) {
			db, ctx := pgtest.Connect(t, database(t)), t.Context()
			require.NoError(t, postgres.Migrate(ctx, db))
			store := credentials.Store{DB: db}
			add := func(name string) error {
				return store.AddUser(ctx, credentials.User{Username: name, Email: name + "@example.org"}, "secret")
			}
			for _, name := range []string{"Ivan", "ıvan", "Émile"} {
				require.NoError(t, add(name))
			}
			for _, name := range []string{"ivan", "IVAN", "émile"} {
				require.True(t, fault.Is(add(name), fault.Conflict), name)
			}
			stored, err := store.CheckPassword(ctx, "ivan", "secret")
			require.NoError(t, err)
			require.Equal(t, "Ivan", stored)
			recoverable, err := store.Recoverable(ctx, "ivan@example.org")
			require.NoError(t, err)
			require.Equal(t, []string{"Ivan"}, recoverable)
			found, err := store.FindUsers(ctx, "ÉMI", 0, 10)
			require.NoError(t, err)
			require.Len(t, found, 1)
			_, total, err := store.Members(ctx, listing.Query{Limit: 10, Filters: []listing.Filter{{Field: "label", Operator: "IN", Values: []string{"ivan", "ÉMILE"}}}})
			require.NoError(t, err)
			require.Equal(t, 2, total)

			// The second waits for the first to commit.
			first := db.MustBegin()
			require.NoError(t, credentials.Store{DB: first}.AddUser(ctx, credentials.User{Username: "Iris"}, ""))
			var second errgroup.Group
			second.Go(func() error { return add("iris") })
			require.Eventually(t, func() (waits bool) {
				return db.Get(&waits, `SELECT true FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`) == nil
			}, time.Minute, time.Millisecond)
			require.NoError(t, first.Commit())
			require.True(t, fault.Is(second.Wait(), fault.Conflict))
		})
	}
}

func TestTwoNamesThatATurkishDatabaseTookBothLogIn(t *testing.T) {
	const beforeFolding = 14
	db, ctx := pgtest.Connect(t, pgtest.Turkish(t)), t.Context()
	earlier, err := goose.NewProvider(goose.DialectPostgres, db.DB, os.DirFS("../postgres/migrations"))
	require.NoError(t, err)
	_, err = earlier.UpTo(ctx, beforeFolding)
	require.NoError(t, err)
	store, names := credentials.Store{DB: db}, []string{"Ivan", "ivan"}
	for _, name := range names {
		require.NoError(t, store.AddUser(ctx, credentials.User{Username: name}, name+"'s"))
	}
	require.NoError(t, postgres.Migrate(ctx, db))
	for _, name := range names {
		stored, err := store.CheckPassword(ctx, name, name+"'s")
		require.NoError(t, err)
		require.Equal(t, name, stored)
	}
	require.True(t, fault.Is(store.AddUser(ctx, credentials.User{Username: "iVan"}, ""), fault.Conflict))
}

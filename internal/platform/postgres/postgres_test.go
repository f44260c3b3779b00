package postgres_test

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) {
	if dir := os.Getenv(ownerVariable); dir != "" {
		beOwner(dir)
	}
	pgtest.Main(m)
}

func TestErrorsHoldNoPassword(t *testing.T) {
	nowhere := url.QueryEscape(t.TempDir())
	for _, address := range []string{
		"postgres://ann:sesame@/books?host=" + nowhere,
		"postgres://ann:sesame%zz@/books?host=" + nowhere,
		"host=" + t.TempDir() + " password=open sesame",
		"mysql://ann:sesame@/books",
	} {
		_, err := postgres.Open(t.Context(), address)
		require.Error(t, err)
		require.NotContains(t, err.Error(), "sesame")
	}
}

func TestAnotherEncodingIsRefused(t *testing.T) {
	address, err := url.Parse(pgtest.URL(t))
	require.NoError(t, err)
	db := pgtest.Connect(t, address.String())
	address.Path += "_latin"
	db.MustExec(`CREATE DATABASE ` + address.Path[1:] + ` TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'`)
	defer db.MustExec(`DROP DATABASE ` + address.Path[1:] + ` WITH (FORCE)`)
	_, err = postgres.Open(t.Context(), address.String())
	require.ErrorContains(t, err, "its encoding is LATIN1")
}

func TestProcessesMigrateAtOnce(t *testing.T) {
	url := pgtest.URL(t)
	var group errgroup.Group
	for range 4 {
		db := pgtest.Connect(t, url)
		group.Go(func() error { return postgres.Migrate(t.Context(), db) })
	}
	require.NoError(t, group.Wait())
	pgtest.Connect(t, url).MustExec(`SELECT FROM events, jobs`)
}

func TestLocks(t *testing.T) {
	url, ctx := pgtest.URL(t), t.Context()
	here, there := pgtest.Connect(t, url), pgtest.Connect(t, url)
	free := func(db *sqlx.DB, name string) bool {
		release, ok, err := postgres.TryLock(ctx, db, name)
		require.NoError(t, err)
		release()
		return ok
	}
	lock, err := postgres.Lock(ctx, here, "a")
	require.NoError(t, err)
	require.Equal(t, []bool{false, false, true}, []bool{free(here, "a"), free(there, "a"), free(there, "b")})
	brief, cancel := context.WithTimeout(ctx, 50*time.Millisecond)
	defer cancel()
	_, err = postgres.LockShared(brief, there, "a")
	require.ErrorIs(t, err, context.DeadlineExceeded)
	_, err = postgres.LockWithin(ctx, there, "a", 50*time.Millisecond)
	require.ErrorIs(t, err, postgres.ErrBusy)
	lock.Release()
	lock.Release()

	first, err := postgres.LockShared(ctx, here, "c")
	require.NoError(t, err)
	second, err := postgres.LockShared(ctx, there, "c")
	require.NoError(t, err)
	first.Release()
	require.False(t, free(here, "c"))
	second.Release()
	require.True(t, free(here, "c"))
}

func TestWaitersForALockDoNotExhaustThePool(t *testing.T) {
	url := pgtest.URL(t)
	pools := []*sqlx.DB{pgtest.Connect(t, url), pgtest.Connect(t, url)}
	pools[0].MustExec(`CREATE TABLE counter AS SELECT 0 AS n`)
	var group errgroup.Group
	for i := range 300 {
		group.Go(func() error {
			db, n := pools[i%2], 0
			lock, err := postgres.Lock(t.Context(), db, "counter")
			if err != nil {
				return err
			}
			defer lock.Release()
			if err = db.Get(&n, `SELECT n FROM counter`); err == nil {
				_, err = db.Exec(`UPDATE counter SET n = $1`, n+1)
			}
			return err
		})
	}
	require.NoError(t, group.Wait())
	var n int
	require.NoError(t, pools[0].Get(&n, `SELECT n FROM counter`))
	require.Equal(t, 300, n)
}

func TestAPoolOutlivesItsConnections(t *testing.T) {
	url := pgtest.URL(t)
	db, other := pgtest.Connect(t, url), pgtest.Connect(t, url)
	for range 2 {
		lock, err := postgres.Lock(t.Context(), db, "a")
		require.NoError(t, err)
		lock.Release()
		require.NoError(t, postgres.InTx(t.Context(), db, func(tx *sqlx.Tx) error { return tx.Get(new(int), `SELECT 1`) }))
		other.MustExec(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
	}
	require.NoError(t, db.Close())
}

func TestCachedStatementsAreBoundedAndFollowTheirTables(t *testing.T) {
	db := pgtest.Connect(t, pgtest.URL(t))
	db.SetMaxOpenConns(1)
	var n int
	for i := range 300 {
		require.NoError(t, db.Get(&n, fmt.Sprint(`SELECT $1 + `, i/2), 1))
		require.Equal(t, i/2+1, n)
	}
	require.NoError(t, db.Get(&n, `SELECT count(*) FROM pg_prepared_statements`))
	require.Equal(t, 100, n)

	const query = `SELECT * FROM live.t WHERE $1`
	db.MustExec(`CREATE SCHEMA live; CREATE TABLE live.t AS SELECT 1 AS n; CREATE SCHEMA next; CREATE TABLE next.t AS SELECT 2 AS n`)
	for range 10 {
		require.NoError(t, db.Get(&n, query, true))
	}
	db.MustExec(`ALTER SCHEMA live RENAME TO old; ALTER SCHEMA next RENAME TO live`)
	require.NoError(t, db.Get(&n, query, true))
	require.Equal(t, 2, n)
	db.MustExec(`ALTER TABLE live.t ALTER n TYPE bigint`)
	require.ErrorContains(t, db.Get(&n, query, true), "result type")
	require.NoError(t, db.Get(&n, query, true))
}

func TestALostLockIsNoticed(t *testing.T) {
	url := pgtest.URL(t)
	lock, err := postgres.Lock(t.Context(), pgtest.Connect(t, url), "a")
	require.NoError(t, err)
	defer lock.Release()
	require.NoError(t, lock.Confirm(t.Context()))
	pgtest.Connect(t, url).MustExec(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
	require.NotNil(t, postgres.Outage(lock.Confirm(t.Context())))
}

func TestOnlyItsOwnConnectionsAreAnOutageOfTheDatabase(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			_, _ = conn.Read(make([]byte, 1)) // what is left unread makes Close a reset
			conn.Close()
		}
	}()
	_, err = postgres.Open(t.Context(), "postgres://u@"+listener.Addr().String()+"/d?sslmode=disable")
	require.NotNil(t, postgres.Outage(err), err)
	require.Nil(t, postgres.Outage(&net.OpError{Op: "read", Net: "tcp", Addr: listener.Addr(), Err: syscall.ECONNRESET}), "as from a mail server")
}

func TestListenSaysWhenItMayHaveMissedSomething(t *testing.T) {
	url := pgtest.URL(t)
	db, received := pgtest.Connect(t, url), make(chan string, 10)
	go postgres.Listen(t.Context(), url, "news", func(payload string) { received <- payload })
	require.Empty(t, <-received)
	db.MustExec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'`)
	require.Empty(t, <-received)
	db.MustExec(`NOTIFY news, 'hello'`)
	require.Equal(t, "hello", <-received)
}

func TestAServerWithNothingBeforeItIsDirect(t *testing.T) {
	if os.Getenv("PRESSMARK_TEST_DATABASE") != "" {
		t.Skip("skipped: the way to an outside server is not known")
	}
	direct, err := postgres.Direct(t.Context(), pgtest.Connect(t, pgtest.URL(t)))
	require.NoError(t, err)
	require.True(t, direct)
}

func TestTransactionsThatUseThePoolDoNotDeadlockIt(t *testing.T) {
	db := pgtest.Connect(t, pgtest.URL(t))
	db.SetMaxOpenConns(postgres.MinPool)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var group errgroup.Group
	for range 4 * postgres.MinPool {
		group.Go(func() error {
			return postgres.InOuterTx(ctx, db, func(*sqlx.Tx) error { return db.GetContext(ctx, new(int), `SELECT 1`) })
		})
	}
	require.NoError(t, group.Wait())
}

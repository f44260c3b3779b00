package pgtest

import (
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
)

// Cluster is a PostgreSQL server of one test's own, for those that copy, promote or stop it.
type Cluster struct {
	*postgres.Private
	t *testing.T
}

// NewCluster runs an empty one until the test ends.
func NewCluster(t *testing.T) *Cluster {
	t.Helper()
	c := startCluster(t, Dir(t))
	c.Exec(`ALTER SYSTEM SET fsync = off`, `SELECT pg_reload_conf()`)
	return c
}

func startCluster(t *testing.T, dir string) *Cluster {
	private, err := postgres.StartPrivate(t.Context(), dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, private.Stop()) })
	return &Cluster{private, t}
}

// with opens a pool each time, as one does not outlast a promotion.
func (c *Cluster) with(use func(*sqlx.DB)) {
	db, err := postgres.Open(c.t.Context(), c.URL())
	require.NoError(c.t, err)
	defer db.Close()
	use(db)
}

// Exec runs each statement by itself.
func (c *Cluster) Exec(statements ...string) {
	c.with(func(db *sqlx.DB) {
		for _, statement := range statements {
			db.MustExec(statement)
		}
	})
}

// Get returns the one value of a query.
func (c *Cluster) Get(query string, args ...any) (value string) {
	c.with(func(db *sqlx.DB) { require.NoError(c.t, db.Get(&value, query, args...)) })
	return value
}

// Standby starts a second server from a pg_basebackup, which follows c asynchronously.
func (c *Cluster) Standby() *Cluster {
	c.t.Helper()
	dir, program := Dir(c.t), c.Get(`SELECT setting || '/pg_basebackup' FROM pg_config WHERE name = 'BINDIR'`)
	out, err := exec.Command(program, "--dbname", c.URL(), "--pgdata", filepath.Join(dir, "postgres"),
		"--write-recovery-conf", "--checkpoint", "fast", "--no-sync").CombinedOutput()
	require.NoError(c.t, err, "%s", out)
	return startCluster(c.t, dir)
}

// FallBehind lets a standby come as far as its primary is now, and no further.
func (c *Cluster) FallBehind(primary *Cluster) {
	c.t.Helper()
	now := primary.Get(`SELECT pg_current_wal_flush_lsn()`)
	c.await(`SELECT pg_last_wal_replay_lsn() >= $1`, now)
	c.Exec(`ALTER SYSTEM SET primary_conninfo = ''`, `SELECT pg_reload_conf()`)
	c.await(`SELECT NOT EXISTS (SELECT FROM pg_stat_wal_receiver)`)
}

// Crash kills one of the server's processes. It then ends every session, and recovers.
func (c *Cluster) Crash() {
	c.with(func(db *sqlx.DB) {
		session := db.MustBegin()
		defer func() { _ = session.Rollback() }()
		var pid int
		require.NoError(c.t, session.Get(&pid, `SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'`))
		require.NoError(c.t, syscall.Kill(pid, syscall.SIGKILL))
		_, err := session.Exec(`SELECT pg_sleep(60)`)
		require.Error(c.t, err)
	})
}

// Promote makes a standby a primary.
func (c *Cluster) Promote() { require.Equal(c.t, "true", c.Get(`SELECT pg_promote()`)) }

func (c *Cluster) await(query string, args ...any) {
	for deadline := time.Now().Add(time.Minute); c.Get(query, args...) != "true"; time.Sleep(20 * time.Millisecond) {
		require.True(c.t, time.Now().Before(deadline), "still not true: %s", query)
	}
}

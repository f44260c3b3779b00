package chaos_test

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

// cluster is two servers: the owner of a private PostgreSQL, and a guest on
// that database and the same blobs. Clients reach each through a proxy.
type cluster struct {
	t            *testing.T
	owner, guest *node
	database     string
	db           *sqlx.DB
	key          string
	logs         strings.Builder
}

type node struct {
	*servertest.Server
	data  string
	flags []string
	proxy *servertest.Proxy
}

func startCluster(t *testing.T) *cluster {
	c := &cluster{t: t, owner: &node{data: filepath.Join(pgtest.Dir(t), "data"), proxy: servertest.NewProxy(t)}}
	t.Cleanup(c.keepLogs)
	c.start(c.owner)
	private, err := postgres.AttachPrivate(t.Context(), c.owner.data)
	require.NoError(t, err)
	c.database, c.key = private.URL(), c.owner.Admin.Secret()
	c.db = pgtest.Connect(t, c.database)
	c.guest = &node{data: t.TempDir(), proxy: servertest.NewProxy(t), flags: []string{"--database", c.database, "--blobs", c.blobs()}}
	c.start(c.guest)
	return c
}

func (c *cluster) blobs() string { return filepath.Join(c.owner.data, "blobs") }

// begin gives the server a small pool, since opening connections anew is most of what a fault costs.
func (c *cluster) begin(n *node) {
	n.Server = servertest.Begin(c.t, n.data, servertest.Command(c.t, append([]string{"serve", "--database-pool", "8"}, n.flags...)...))
}

func (c *cluster) start(n *node) {
	c.begin(n)
	require.NoError(c.t, n.Ready())
	n.proxy.To("tcp", strings.TrimPrefix(n.URL, "http://"))
}

func (c *cluster) kill(n *node) {
	n.Kill()
	n.proxy.Down() // another program may come to listen on its port
	c.logs.WriteString(n.TakeLog())
}

// stop ends the guest while it has a database.
func (c *cluster) stop() {
	for _, n := range []*node{c.guest, c.owner} {
		n.Stop()
		c.logs.WriteString(n.TakeLog())
	}
}

// keepLogs runs once all servers have ended.
func (c *cluster) keepLogs() {
	if strings.Contains(c.logs.String(), "panic") {
		c.t.Error("a server panicked")
	}
	if !c.t.Failed() {
		return
	}
	file, err := os.CreateTemp("", "pressmark-chaos-*.log")
	require.NoError(c.t, err)
	defer file.Close()
	_, err = file.WriteString(c.logs.String())
	require.NoError(c.t, err)
	c.t.Log("the servers' logs are in", file.Name())
}

// awaitDatabase returns a process of PostgreSQL that answers.
func (c *cluster) awaitDatabase() (backend int) {
	require.Eventually(c.t, func() bool {
		return c.db.GetContext(context.Background(), &backend, `SELECT pg_backend_pid()`) == nil
	}, testTimeout, 10*time.Millisecond, "PostgreSQL does not come back")
	return backend
}

func (c *cluster) postmaster() int {
	c.awaitDatabase()
	file, err := os.ReadFile(filepath.Join(c.owner.data, "postgres", "postmaster.pid"))
	require.NoError(c.t, err)
	line, _, _ := strings.Cut(string(file), "\n")
	pid, err := strconv.Atoi(line)
	require.NoError(c.t, err)
	return pid
}

// crashDatabase kills a process of PostgreSQL, and waits until the others have ended for it.
func (c *cluster) crashDatabase(pid int) {
	witness, err := c.db.Conn(context.Background())
	require.NoError(c.t, err)
	defer witness.Close()
	require.NoError(c.t, syscall.Kill(pid, syscall.SIGKILL))
	require.Eventually(c.t, func() bool { return witness.PingContext(context.Background()) != nil }, testTimeout, time.Millisecond)
}

// A fault leaves both servers running, and the database to them.
var faults = []struct {
	name   string
	kills  bool
	strike func(*cluster, *rand.Rand)
}{
	{"owner", true, func(c *cluster, random *rand.Rand) { c.restart(c.owner, random) }},
	{"guest", true, func(c *cluster, random *rand.Rand) { c.awaitDatabase(); c.restart(c.guest, random) }},
	{"postmaster", true, func(c *cluster, _ *rand.Rand) { c.crashDatabase(c.postmaster()) }},
	{"backend", true, func(c *cluster, _ *rand.Rand) { c.crashDatabase(c.awaitDatabase()) }},
	{"everything", true, func(c *cluster, _ *rand.Rand) {
		postmaster := c.postmaster()
		c.kill(c.owner)
		c.crashDatabase(postmaster)
		c.kill(c.guest)
		c.start(c.owner)
		c.start(c.guest)
	}},
	{"client-connections", false, func(c *cluster, _ *rand.Rand) { c.owner.proxy.Cut(); c.guest.proxy.Cut() }},
	{"database-connections", false, func(c *cluster, _ *rand.Rand) {
		c.awaitDatabase()
		c.db.MustExec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`)
	}},
}

// restart kills a server, and one time in four kills it again as it starts.
func (c *cluster) restart(n *node, random *rand.Rand) {
	c.kill(n)
	if random.IntN(4) == 0 {
		c.begin(n)
		time.Sleep(time.Duration(random.IntN(500)) * time.Millisecond)
		c.kill(n)
	}
	c.start(n)
}

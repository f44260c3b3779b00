package nodes_test

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/lib/pq"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

// behindPgBouncer is the address of a new database behind a real PgBouncer.
func behindPgBouncer(t *testing.T, settings string) string {
	program, address := servertest.Program(t, "pgbouncer"), servertest.FreeAddress(t)
	db, err := pq.NewConfig(pgtest.URL(t))
	require.NoError(t, err)
	host, port, _ := net.SplitHostPort(address)
	file := filepath.Join(pgtest.Dir(t), "pgbouncer.ini")
	require.NoError(t, os.WriteFile(file, fmt.Appendf(nil, `[databases]
press = host=%s port=%d dbname=%s user=%s password=%s
[pgbouncer]
listen_addr = %s
listen_port = %s
unix_socket_dir =
auth_type = any
%s
`, db.Host, db.Port, db.Database, db.User, cmp.Or(db.Password, "none"), host, port, settings), 0o644))
	cmd := exec.Command(program, file)
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--user", "postgres")
	}
	servertest.Background(t, cmd, address)
	return "postgres://press@" + address + "/press"
}

func TestManyWritersFinishOnASmallPool(t *testing.T) {
	for name, c := range map[string]struct {
		pooler string
		flags  []string
		warns  bool
	}{
		"the defaults of both":       {},
		"the smallest pool":          {pooler: "default_pool_size = 16", flags: []string{"--database-pool", "3"}},
		"a pooler that is too small": {pooler: "default_pool_size = 10", warns: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, database := t.TempDir(), behindPgBouncer(t, c.pooler)
			s := servertest.StartOn(t, data, database, c.flags...)
			var writers sync.WaitGroup
			for i := range 6 {
				writers.Go(func() {
					author := s.Vetted(fmt.Sprint("author", i)).With("Idempotency-Key", "upload")
					book := epubtest.Ordinary{Identifier: fmt.Sprint("urn:example:", i), Title: "Tides", Spine: []epubtest.Item{{Title: "One", Body: "<p>Ebb</p>"}}}
					s.Get("/contents/" + author.Submit(book.Bytes(), "recipe", "textbook").Is(200).Str("books.0") + ".json").Is(200)
				})
			}
			writers.Wait()
			s.Idle()
			if c.warns {
				require.Contains(t, s.TakeLog(), "default_pool_size")
				return
			}
			_, stderr, err := servertest.Run(t, append([]string{"rebuild", "archive", "rights", "publications", "search", "--data", data, "--database", database}, c.flags...)...)
			require.NoError(t, err, stderr)
		})
	}
}

func TestAStartNamesAPoolerThatCannotWork(t *testing.T) {
	for settings, want := range map[string]string{
		"pool_mode = transaction": "in transaction mode",
		"pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 3": "in transaction mode",
		"pool_mode = statement": "in statement mode",
		"default_pool_size = 4": "10 database connections are needed at the least, and only 4",
	} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			_, stderr, err := servertest.Run(t, "serve", "--listen", "127.0.0.1:0", "--data", t.TempDir(), "--database", behindPgBouncer(t, settings))
			require.Error(t, err)
			require.Contains(t, stderr, want)
		})
	}
}

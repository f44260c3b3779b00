package postgres_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
)

const ownerVariable = "PRESSMARK_TEST_OWNER_OF"

// beOwner makes this process one that runs a private server, to be killed.
func beOwner(dir string) {
	server, err := postgres.StartPrivate(context.Background(), dir)
	if err != nil {
		panic(err)
	}
	fmt.Println(server.URL())
	_, _ = io.Copy(io.Discard, os.Stdin)
	_ = server.Stop()
	os.Exit(0)
}

func spawnOwner(t *testing.T, dir string) (owner *exec.Cmd, awaitURL func() string) {
	self, err := os.Executable()
	require.NoError(t, err)
	owner = exec.Command(self)
	owner.Env, owner.Stderr = append(os.Environ(), ownerVariable+"="+dir), os.Stderr
	owner.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	input, err := owner.StdinPipe()
	require.NoError(t, err)
	output, err := owner.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, owner.Start())
	t.Cleanup(func() { input.Close(); _ = owner.Wait() })
	return owner, func() string {
		line, err := bufio.NewReader(output).ReadString('\n')
		require.NoError(t, err)
		return strings.TrimSpace(line)
	}
}

func kill(t *testing.T, owner *exec.Cmd, signal syscall.Signal) {
	require.NoError(t, syscall.Kill(-owner.Process.Pid, signal))
	require.Error(t, owner.Wait())
}

func start(t *testing.T, dir string) *postgres.Private {
	t.Helper()
	server, err := postgres.StartPrivate(t.Context(), dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Stop()) })
	return server
}

func pidFile(dir string) string { return filepath.Join(dir, "postgres", "postmaster.pid") }

func postmaster(t *testing.T, dir string) (pid int, rest string) {
	data, err := os.ReadFile(pidFile(dir))
	require.NoError(t, err)
	first, rest, _ := strings.Cut(string(data), "\n")
	pid, err = strconv.Atoi(first)
	require.NoError(t, err)
	return pid, rest
}

func TestThePrivateServerSurvives(t *testing.T) {
	dir := filepath.Join(pgtest.Dir(t), "my data")
	killPostmaster := func(t *testing.T) {
		pid, _ := postmaster(t, dir)
		require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
	}

	t.Run("a kill while it is created", func(t *testing.T) {
		owner, _ := spawnOwner(t, dir)
		require.Eventually(t, func() bool {
			_, err := os.Stat(filepath.Join(dir, "postgres.new", "PG_VERSION"))
			return err == nil
		}, time.Minute, time.Millisecond)
		kill(t, owner, syscall.SIGKILL)
		pgtest.Connect(t, start(t, dir).URL()).MustExec(`CREATE TABLE kept (name text)`)
		require.NoDirExists(t, filepath.Join(dir, "postgres.new"))
	})
	for name, crash := range map[string]func(*testing.T, *exec.Cmd, string){
		"Ctrl-C, which does not reach it": func(t *testing.T, owner *exec.Cmd, url string) {
			kill(t, owner, syscall.SIGINT)
			pgtest.Connect(t, url)
		},
		"a kill of its owner": func(t *testing.T, owner *exec.Cmd, _ string) { kill(t, owner, syscall.SIGKILL) },
		"a shutdown that hangs": func(t *testing.T, owner *exec.Cmd, url string) {
			var checkpointer int
			require.NoError(t, pgtest.Connect(t, url).Get(&checkpointer, `SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'`))
			require.NoError(t, syscall.Kill(checkpointer, syscall.SIGSTOP))
			kill(t, owner, syscall.SIGKILL)
		},
		"a kill of both": func(t *testing.T, owner *exec.Cmd, _ string) {
			kill(t, owner, syscall.SIGKILL)
			killPostmaster(t)
		},
		"a pid that now is another's": func(t *testing.T, owner *exec.Cmd, _ string) {
			kill(t, owner, syscall.SIGKILL)
			killPostmaster(t)
			var other int
			require.NoError(t, pgtest.DB(t).Get(&other, `SELECT pg_backend_pid()`))
			_, rest := postmaster(t, dir)
			require.NoError(t, os.WriteFile(pidFile(dir), fmt.Appendf(nil, "%d\n%s", other, rest), 0o600))
		},
	} {
		t.Run(name, func(t *testing.T) {
			owner, awaitURL := spawnOwner(t, dir)
			url := awaitURL()
			pgtest.Connect(t, url).MustExec(`INSERT INTO kept VALUES ($1)`, name)
			crash(t, owner, url)
			server := start(t, dir)
			require.NoError(t, pgtest.Connect(t, server.URL()).Get(new(string), `SELECT name FROM kept WHERE name = $1`, name))
			require.NoError(t, server.Stop())
			require.NoFileExists(t, pidFile(dir))
		})
	}
	t.Run("a kill while it is in use", func(t *testing.T) {
		db := pgtest.Connect(t, start(t, dir).URL())
		var before, after time.Time
		require.NoError(t, db.Get(&before, `SELECT pg_postmaster_start_time()`))
		killPostmaster(t)
		require.Eventually(t, func() bool {
			return db.Get(&after, `SELECT pg_postmaster_start_time()`) == nil && after.After(before)
		}, time.Minute, 10*time.Millisecond)
	})
	t.Run("a second start, and a visitor", func(t *testing.T) {
		server := start(t, dir)
		_, err := postgres.StartPrivate(t.Context(), dir)
		require.ErrorContains(t, err, "another pressmark process is using")
		visit := func() {
			visitor, err := postgres.AttachPrivate(t.Context(), dir)
			require.NoError(t, err)
			pgtest.Connect(t, visitor.URL()).MustExec(`SELECT FROM kept`)
			require.NoError(t, visitor.Stop())
		}
		visit()
		pgtest.Connect(t, server.URL())
		require.NoError(t, server.Stop())
		visit()
		require.NoFileExists(t, pidFile(dir))
	})
	t.Run("a move to a long, relative path", func(t *testing.T) {
		t.Chdir(filepath.Dir(dir))
		long := strings.Repeat("é, long ", 15)
		require.NoError(t, os.Rename(dir, long))
		server := start(t, long)
		var listens string
		require.NoError(t, pgtest.Connect(t, server.URL()).Get(&listens, `SHOW listen_addresses`))
		require.Empty(t, listens)
		address, err := url.Parse(server.URL())
		require.NoError(t, err)
		socketDir, err := os.Stat(address.Query().Get("host"))
		require.NoError(t, err)
		require.EqualValues(t, 0o700, socketDir.Mode().Perm())
		require.NoError(t, server.Stop())
		require.NoDirExists(t, address.Query().Get("host"))
	})
}

func TestUnusableFoldersAreRefused(t *testing.T) {
	dir := pgtest.Dir(t)
	_, err := postgres.AttachPrivate(t.Context(), dir)
	require.ErrorContains(t, err, "holds no database")

	require.NoError(t, os.MkdirAll(filepath.Join(dir, "postgres", "notes"), 0o700))
	_, err = postgres.StartPrivate(t.Context(), dir)
	require.ErrorContains(t, err, "is no PostgreSQL database")

	require.NoError(t, os.WriteFile(filepath.Join(dir, "postgres", "PG_VERSION"), []byte("9.6\n"), 0o600))
	_, err = postgres.StartPrivate(t.Context(), dir)
	require.ErrorContains(t, err, "was made by PostgreSQL 9.6, and this machine has ")
	require.ErrorContains(t, err, "Install PostgreSQL 9.6")
	require.ErrorContains(t, err, "`pressmark restore` into a new data folder")
}

func TestRootLoosensNoFolder(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("skipped: needs root")
	}
	closed := filepath.Join(pgtest.Dir(t), "home")
	require.NoError(t, os.Mkdir(closed, 0o700))
	_, err := postgres.StartPrivate(t.Context(), filepath.Join(closed, "a", "b"))
	require.ErrorContains(t, err, closed+" is closed to them")
	info, err := os.Stat(closed)
	require.NoError(t, err)
	require.EqualValues(t, 0o700, info.Mode().Perm())
}

// A private server has no TLS, so a forwarder makes it a local one without.
func TestAnAddressWithoutSSLMode(t *testing.T) {
	dir := pgtest.Dir(t)
	private, err := url.Parse(start(t, dir).URL())
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			if server, err := net.Dial("unix", filepath.Join(private.Query().Get("host"), ".s.PGSQL.5432")); err == nil {
				go func() { _, _ = io.Copy(server, client); server.Close() }()
				go func() { _, _ = io.Copy(client, server); client.Close() }()
			}
		}
	}()
	address := "postgres://pressmark@" + listener.Addr().String() + "/postgres"
	pgtest.Connect(t, address)
	_, err = postgres.Open(t.Context(), address+"?sslmode=require")
	require.ErrorContains(t, err, "SSL")
}

// Package release_test fills a whole site and checks that its replies survive
// an upgrade from the release, a backup and a rebuild. It also checks that the
// release's commands, flags and exported Go names still exist.
package release_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

const (
	releaseCommit = "7fcee59"
	repository    = "../.."
)

type (
	object = servertest.Object
	client = servertest.Client
)

// binaryDir holds the release's binary while the tests run.
var binaryDir string

func TestMain(m *testing.M) {
	defer func() { os.RemoveAll(binaryDir) }()
	servertest.Main(m)
}

func runIn(dir string, stdin []byte, name string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = dir, bytes.NewReader(stdin), &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %s", cmd, err, &stderr)
	}
	return stdout, nil
}

// unpackRelease keeps the source in the user's cache folder. Go's build cache
// goes by path, so a new folder each time would be compiled each time.
var unpackRelease = sync.OnceValues(func() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "pressmark-release-"+releaseCommit)
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	archive, err := runIn(repository, nil, "git", "archive", releaseCommit)
	if err != nil {
		return "", err
	}
	partial, err := os.MkdirTemp(cache, "pressmark-unpacking-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(partial)
	if _, err := runIn(partial, archive, "tar", "-xf", "-"); err != nil {
		return "", err
	}
	if err := os.Rename(partial, dir); err != nil && !os.IsExist(err) { // another run may have won
		return "", err
	}
	return dir, nil
})

func releaseSource(t testing.TB) string {
	t.Helper()
	if _, err := runIn(repository, nil, "git", "cat-file", "-e", releaseCommit+"^{commit}"); err != nil {
		t.Skipf("skipped: this needs git, and a clone whose history has the release: %v", err)
	}
	dir, err := unpackRelease()
	require.NoError(t, err)
	return dir
}

var buildRelease = sync.OnceValues(func() (path string, err error) {
	source, err := unpackRelease()
	if err != nil {
		return "", err
	}
	if binaryDir, err = os.MkdirTemp("", "pressmark-release-"); err != nil {
		return "", err
	}
	path = filepath.Join(binaryDir, "pressmark")
	_, err = runIn(source, nil, "go", "build", "-buildvcs=false", "-ldflags=-w", "-o", path, ".")
	return path, err
})

// program is the path of a pressmark binary.
type program string

func today(t testing.TB) program { return program(servertest.Binary(t)) }

func release(t testing.TB) program {
	t.Helper()
	releaseSource(t)
	path, err := buildRelease()
	require.NoError(t, err)
	return program(path)
}

func (p program) command(t testing.TB, args ...string) *exec.Cmd {
	cmd := servertest.Command(t, args...)
	cmd.Path, cmd.Args[0] = string(p), string(p)
	return cmd
}

// storage is where a site is kept. With no database, it has a private one in its data folder.
type storage struct{ data, database, eventStore string }

func inPostgres(t *testing.T) storage { return storage{data: t.TempDir(), database: pgtest.URL(t)} }

// serve takes some settings from variables, to show that they are read. With no
// browser, no PDF appears while replies are compared.
func (p program) serve(t testing.TB, at storage, flags ...string) *servertest.Server {
	t.Helper()
	cmd := p.command(t, append([]string{"serve"}, flags...)...)
	cmd.Env = append(cmd.Env, "PRESSMARK_DATABASE="+at.database, "PRESSMARK_EVENT_STORE="+at.eventStore,
		"PRESSMARK_CHROMIUM=/no/such/browser", "PRESSMARK_SITE_NAME=Tidal Press", "PRESSMARK_LOG_LEVEL=warn")
	return servertest.Launch(t, at.data, cmd)
}

// run requires success, and returns the result.
func (p program) run(t *testing.T, at storage, args ...string) gjson.Result {
	t.Helper()
	var stderr bytes.Buffer
	cmd := p.command(t, slices.Concat(args, []string{"--json", "--data", at.data, "--database", at.database, "--event-store", at.eventStore})...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	require.NoError(t, err, "%s%s", stdout, &stderr)
	return gjson.ParseBytes(stdout)
}

// restore also puts back admin.key, which no backup holds, and serves the site.
func (p program) restore(t *testing.T, at storage, backup, adminKey string) *servertest.Server {
	t.Helper()
	p.run(t, at, "restore", backup)
	require.NoError(t, os.WriteFile(filepath.Join(at.data, "admin.key"), []byte(adminKey), 0o600))
	return p.serve(t, at)
}

func (p program) verify(t *testing.T, at storage) {
	t.Helper()
	require.Empty(t, p.run(t, at, "verify").Get("problems").Array())
}

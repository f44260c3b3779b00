package postgres

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// The files of a private server in the data folder.
const (
	clusterDir    = "postgres"
	newClusterDir = "postgres.new"
	logFile       = "postgres.log"
	ownerLock     = "pressmark.lock" // held by the process that runs the server
	serverLock    = "postgres.lock"  // inherited by every process of the server
	versionFile   = "PG_VERSION"
	pidFile       = "postmaster.pid"
)

const (
	superuser       = "pressmark"
	port            = "5432"
	socketName      = ".s.PGSQL." + port
	socketDirPrefix = "pressmark-socket-"
	maxSocketPath   = 103 // on macOS; Linux allows 107
)

// cluster is a database folder with the means to run it.
type cluster struct {
	dataDir   string
	binDir    string
	socketDir string
	user      *account // nil unless this process is root
}

func (c *cluster) path(elem ...string) string {
	return filepath.Join(append([]string{c.dataDir}, elem...)...)
}

func openCluster(ctx context.Context, dataDir string) (c *cluster, err error) {
	c = &cluster{dataDir: dataDir}
	version, err := os.ReadFile(c.path(clusterDir, versionFile))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("open the database folder: %w", err)
	}
	if c.binDir, err = findBinaries(ctx, strings.TrimSpace(string(version)), c.path(clusterDir)); err != nil {
		return nil, err
	}
	if err := c.chooseUser(); err != nil {
		return nil, err
	}
	if len(version) == 0 {
		if err := c.create(ctx); err != nil {
			return nil, err
		}
	}
	return c, c.chooseSocketDir()
}

// create builds the cluster under another name, so that it exists whole or
// not at all.
func (c *cluster) create(ctx context.Context) error {
	if entries, _ := os.ReadDir(c.path(clusterDir)); len(entries) > 0 {
		return fmt.Errorf("%s has files but is no PostgreSQL database: move it away, or give another folder with --data", c.path(clusterDir))
	}
	lock, err := c.stopOrphanAndLock(ctx)
	if err != nil {
		return err
	}
	defer lock.Close()
	defer os.RemoveAll(c.path(newClusterDir))
	for _, locale := range []string{"C.UTF-8", "en_US.UTF-8", "C"} {
		if err = c.initdb(ctx, lock, locale); err == nil || !strings.Contains(err.Error(), "invalid locale") {
			break
		}
	}
	if err != nil {
		return fmt.Errorf("create the database in %s: %w", c.dataDir, err)
	}
	// Unlike os.Rename, this replaces an empty folder.
	if err := syscall.Rename(c.path(newClusterDir), c.path(clusterDir)); err != nil {
		return fmt.Errorf("move the new database to %s: %w", c.path(clusterDir), err)
	}
	return syncDir(c.dataDir)
}

func (c *cluster) initdb(ctx context.Context, lock *os.File, locale string) error {
	dir := c.path(newClusterDir)
	if err := errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700), c.user.chown(dir)); err != nil {
		return err
	}
	cmd := c.command("initdb", "-D", dir, "-U", superuser, "-E", "UTF8", "--locale", locale,
		"--auth-local", "trust", "--auth-host", "reject", "--data-checksums")
	var output strings.Builder
	cmd.ExtraFiles, cmd.Stdout, cmd.Stderr = []*os.File{lock}, nil, &output
	if err := cmd.Start(); err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = cmd.Process.Signal(syscall.SIGTERM) })()
	if err := cmd.Wait(); err != nil {
		return errors.Join(ctx.Err(), fmt.Errorf("initdb: %w: %s", err, strings.TrimSpace(output.String())))
	}
	return nil
}

// command runs in a session of its own, which the terminal's Ctrl-C does not
// reach, and sees none of this process's settings and secrets.
func (c *cluster) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.binDir, program), args...)
	cmd.Dir = "/"
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return name != "PATH" && name != "LD_LIBRARY_PATH" && name != "LOCALE_ARCHIVE"
	})
	cmd.Env = append(cmd.Env, "LC_ALL=C", "TZ=UTC")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: c.user.credential()}
	return cmd
}

// chooseSocketDir prefers the cluster's own folder, which is private already.
func (c *cluster) chooseSocketDir() (err error) {
	c.socketDir = c.path(clusterDir)
	if len(filepath.Join(c.socketDir, socketName)) <= maxSocketPath && !strings.ContainsAny(c.socketDir, ",\"\n") {
		return nil
	}
	if c.socketDir, err = os.MkdirTemp("/tmp", socketDirPrefix); err != nil {
		return fmt.Errorf("create a folder for the database's socket: %w", err)
	}
	return c.user.chown(c.socketDir)
}

func removeSocket(dir string) {
	os.Remove(filepath.Join(dir, socketName))
	os.Remove(filepath.Join(dir, socketName+".lock"))
}

// removeSocketDir removes a folder that chooseSocketDir made, and no other.
func removeSocketDir(dir string) {
	if strings.HasPrefix(filepath.Base(dir), socketDirPrefix) {
		removeSocket(dir)
		os.Remove(dir)
	}
}

func socketURL(dir string) string {
	query := url.Values{"host": {dir}, "port": {port}, "user": {superuser}, "sslmode": {"disable"}}
	// libpq does not read "+" as a space.
	return "postgres:///postgres?" + strings.ReplaceAll(query.Encode(), "+", "%20")
}

package postgres

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"pressmark/internal/platform/wait"
)

// orphanGrace is how long a server that was left running has to shut down cleanly.
const orphanGrace = 10 * time.Second

// stopOrphanAndLock stops a server that a killed process left running, and returns the
// lock for the next one to inherit. The lock tells exactly whether any process
// of the last server lives, which a pid cannot: it may be reused, or a zombie's.
func (c *cluster) stopOrphanAndLock(ctx context.Context) (*os.File, error) {
	var asked time.Time
	for deadline := time.Now().Add(startTimeout); time.Now().Before(deadline); {
		if lock, err := tryFlock(c.path(serverLock)); !errors.Is(err, errLocked) {
			return lock, err
		}
		// A fast shutdown that meets crash recovery may never end. An immediate one loses nothing that was committed.
		if last, found := readPidFile(c.dataDir); found && time.Since(asked) > orphanGrace && c.isPostmaster(ctx, last.pid) {
			signal := syscall.SIGQUIT
			if asked.IsZero() {
				signal = syscall.SIGINT
			}
			if syscall.Kill(last.pid, signal) == nil {
				asked = time.Now()
			}
		}
		if !wait.Sleep(ctx, probeInterval, nil) {
			return nil, ctx.Err()
		}
	}
	return nil, fmt.Errorf("processes of an earlier PostgreSQL still use %s: end them, then start again", c.path(clusterDir))
}

func (c *cluster) isPostmaster(ctx context.Context, pid int) bool {
	return strings.Contains(commandLine(ctx, pid), "postgres -D "+c.path(clusterDir)+" -p ")
}

// clearLeftovers removes the pid files of a dead server. PostgreSQL would
// refuse to start if another process, or a zombie, now had that pid.
func (c *cluster) clearLeftovers(ctx context.Context) error {
	if last, found := readPidFile(c.dataDir); found {
		if last.isListening() && strings.Contains(commandLine(ctx, last.pid), "postgres") {
			return fmt.Errorf("a PostgreSQL that Pressmark did not start (process %d) is using %s: stop it first", last.pid, c.path(clusterDir))
		}
		if last.socketDir != c.socketDir {
			removeSocketDir(last.socketDir)
		}
	}
	removeSocket(c.socketDir)
	if err := os.Remove(c.path(clusterDir, pidFile)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// lastRun is what postmaster.pid says.
type lastRun struct {
	pid             int
	port, socketDir string
}

func readPidFile(dataDir string) (run lastRun, found bool) {
	data, _ := os.ReadFile(filepath.Join(dataDir, clusterDir, pidFile))
	lines := strings.Split(string(data), "\n")
	if len(lines) < 5 {
		return lastRun{}, false
	}
	pid, err := strconv.Atoi(lines[0])
	return lastRun{pid: pid, port: lines[3], socketDir: lines[4]}, err == nil && pid > 0
}

func (r lastRun) isListening() bool {
	conn, err := net.DialTimeout("unix", filepath.Join(r.socketDir, ".s.PGSQL."+r.port), time.Second)
	return err == nil && conn.Close() == nil
}

// commandLine is empty for a process that has ended.
func commandLine(ctx context.Context, pid int) string {
	line, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/cmdline")
	if err != nil {
		line, _ = exec.CommandContext(ctx, "ps", "-ww", "-o", "command=", "-p", strconv.Itoa(pid)).Output()
	}
	return strings.ReplaceAll(string(line), "\x00", " ")
}

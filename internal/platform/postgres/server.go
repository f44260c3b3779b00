package postgres

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/lib/pq"
)

const (
	startTimeout  = 2 * time.Minute
	stopTimeout   = time.Minute
	probeInterval = 10 * time.Millisecond
	maxLogSize    = 8 << 20
)

// process is a running postmaster.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{}
	err    error // set once exited is closed
}

// start returns once the server answers, however long its recovery takes.
func (c *cluster) start(ctx context.Context) (*process, error) {
	lock, err := c.stopOrphanAndLock(ctx)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	if err := c.clearLeftovers(ctx); err != nil {
		return nil, err
	}
	log, err := openLog(c.path(logFile))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd := c.command("postgres", c.arguments()...)
	cmd.ExtraFiles, cmd.Stdout, cmd.Stderr = []*os.File{lock}, log, log
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("start PostgreSQL: %w", err)
	}
	p := &process{cmd: cmd, exited: make(chan struct{})}
	go func() { p.err = cmd.Wait(); close(p.exited) }()
	if err := p.awaitReady(ctx, socketURL(c.socketDir)); err != nil {
		return nil, errors.Join(fmt.Errorf("start PostgreSQL: %w; %s ends:\n%s", err, log.Name(), tail(log)), p.shutDown())
	}
	return p, nil
}

func (c *cluster) arguments() []string {
	args := []string{"-D", c.path(clusterDir), "-p", port}
	for _, setting := range []string{
		"listen_addresses=",
		`unix_socket_directories="` + c.socketDir + `"`,
		"unix_socket_permissions=0700",
		"max_connections=200",
		"jit=off", // compiling takes longer than these queries do
		"log_checkpoints=off",
		"log_min_error_statement=panic",
		"log_error_verbosity=terse", // an error's detail quotes the row
	} {
		args = append(args, "-c", setting)
	}
	return args
}

func (p *process) awaitReady(ctx context.Context, url string) error {
	if _, err := pq.NewConfig(url); err != nil {
		return err
	}
	for {
		err := ping(ctx, url)
		if err == nil || !Transient(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-p.exited:
			return fmt.Errorf("it ended at once (%s)", p.cmd.ProcessState)
		case <-time.After(probeInterval):
		}
	}
}

func ping(ctx context.Context, url string) error {
	dial, err := pq.NewConnector(url)
	if err != nil {
		return err
	}
	conn, err := dial.Connect(ctx)
	if err != nil {
		return err
	}
	return conn.Close()
}

// shutDown asks for a fast shutdown, and failing that for an immediate one,
// which costs a recovery at the next start but loses nothing.
func (p *process) shutDown() error {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGQUIT} {
		_ = p.cmd.Process.Signal(signal) // fails only if it has ended
		select {
		case <-p.exited:
			return nil
		case <-time.After(stopTimeout):
		}
	}
	return fmt.Errorf("PostgreSQL (process %d) does not stop", p.cmd.Process.Pid)
}

func openLog(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxLogSize {
		_ = os.Rename(path, path+".old") // a long log is no reason not to start
	}
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
}

func tail(log *os.File) string {
	const size = 600
	end, _ := log.Seek(0, io.SeekEnd)
	text := make([]byte, size)
	n, _ := log.ReadAt(text, max(0, end-size))
	return strings.TrimSpace(string(text[:n]))
}

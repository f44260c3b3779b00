package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"time"

	"pressmark/internal/platform/wait"
)

// Private is a PostgreSQL server that keeps its files in a data folder and
// listens only on a Unix socket that other users cannot reach.
type Private struct {
	url  string
	stop func() error
}

// URL is the address to pass to Open.
func (p *Private) URL() string { return p.url }

// Stop shuts the server down, if this process started it. It is idempotent.
func (p *Private) Stop() error { return p.stop() }

// StartPrivate runs the server of dataDir, creating both if need be, and
// restarts it whenever it dies. ctx bounds only the start.
func StartPrivate(ctx context.Context, dataDir string) (*Private, error) {
	dir, err := makeDataDir(dataDir)
	if err != nil {
		return nil, fmt.Errorf("create the data folder: %w", err)
	}
	lock, err := tryFlock(filepath.Join(dir, ownerLock))
	if errors.Is(err, errLocked) {
		return nil, fmt.Errorf("another pressmark process is using %s: stop it, or give another folder with --data", dir)
	} else if err != nil {
		return nil, err
	}
	return startOwned(ctx, dir, lock)
}

// AttachPrivate uses the server that another process runs in dataDir, or else
// starts it. It never creates a database.
func AttachPrivate(ctx context.Context, dataDir string) (*Private, error) {
	dir, err := resolve(dataDir)
	if err == nil {
		_, err = os.Stat(filepath.Join(dir, clusterDir, versionFile))
	}
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no database: check --data, or give --database", dataDir)
	} else if err != nil {
		return nil, fmt.Errorf("open the data folder: %w", err)
	}
	for deadline := time.Now().Add(startTimeout); time.Now().Before(deadline); {
		lock, err := tryFlock(filepath.Join(dir, ownerLock))
		if err == nil {
			return startOwned(ctx, dir, lock)
		} else if !errors.Is(err, errLocked) {
			return nil, err
		}
		if last, found := readPidFile(dir); found && ping(ctx, socketURL(last.socketDir)) == nil {
			return &Private{url: socketURL(last.socketDir), stop: func() error { return nil }}, nil
		}
		if !wait.Sleep(ctx, probeInterval, nil) {
			return nil, ctx.Err()
		}
	}
	return nil, fmt.Errorf("another pressmark process is using %s, but its database does not answer", dir)
}

// startOwned starts the server of a folder whose lock this process holds.
func startOwned(ctx context.Context, dir string, lock *os.File) (*Private, error) {
	c, err := openCluster(ctx, dir)
	if err != nil {
		lock.Close()
		return nil, err
	}
	cleanUp := func() { removeSocketDir(c.socketDir); lock.Close() }
	server, err := c.start(ctx)
	if err != nil {
		cleanUp()
		return nil, err
	}
	running, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan error, 1)
	go func() { stopped <- c.supervise(running, server) }()
	return &Private{url: socketURL(c.socketDir), stop: sync.OnceValue(func() error {
		defer cleanUp()
		cancel()
		return <-stopped
	})}, nil
}

// supervise keeps a server running until ctx ends, and then shuts it down.
func (c *cluster) supervise(ctx context.Context, server *process) error {
	for server != nil {
		select {
		case <-ctx.Done():
			return server.shutDown()
		case <-server.exited:
			slog.Error("PostgreSQL stopped; starting it again", "cause", server.err, "log", c.path(logFile))
			server = c.restart(ctx)
		}
	}
	return nil
}

func (c *cluster) restart(ctx context.Context) *process {
	for {
		server, err := c.start(ctx)
		if err == nil {
			return server
		}
		if !wait.Sleep(ctx, time.Second, nil) {
			return nil
		}
		slog.Error("PostgreSQL did not start; trying again", "cause", err)
	}
}

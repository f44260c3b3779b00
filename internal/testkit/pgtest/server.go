package pgtest

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"syscall"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/postgres"
)

// cleanupScript waits for its input to close, which happens however the tests end, by
// a panic or a timeout too. It then ends a server left in folder $1.
const cleanupScript = `read -r _
if read -r pid 2>/dev/null <"$1/postgres/postmaster.pid"; then kill -QUIT "$pid"; sleep 2; fi
rm -rf "$1"`

type server struct {
	url     string
	admin   *sqlx.DB
	closers []func() error
}

func (s *server) start(ctx context.Context) (err error) {
	private := s.url == ""
	if private {
		if err := s.startPrivate(ctx); err != nil {
			return err
		}
	}
	if s.admin, err = postgres.Open(ctx, s.url); err != nil {
		return err
	}
	s.closers = append(s.closers, s.admin.Close)
	if private { // its files need not outlive a power cut
		_, unsynced := s.admin.ExecContext(ctx, `ALTER SYSTEM SET fsync = off`)
		_, reloaded := s.admin.ExecContext(ctx, `SELECT pg_reload_conf()`)
		return errors.Join(unsynced, reloaded)
	}
	return nil
}

func (s *server) startPrivate(ctx context.Context) error {
	dir, err := reachableDir()
	if err != nil {
		return err
	}
	cleaner := exec.Command("/bin/sh", "-c", cleanupScript, "sweep", dir)
	cleaner.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	var input io.Closer
	if input, err = cleaner.StdinPipe(); err != nil {
		return err
	}
	if err := cleaner.Start(); err != nil {
		return err
	}
	s.closers = append(s.closers, cleaner.Wait, input.Close)
	private, err := postgres.StartPrivate(ctx, dir)
	if err != nil {
		return err
	}
	s.url, s.closers = private.URL(), append(s.closers, private.Stop)
	return nil
}

func (s *server) stop() (err error) {
	for i := len(s.closers) - 1; i >= 0; i-- {
		err = errors.Join(err, s.closers[i]())
	}
	return err
}

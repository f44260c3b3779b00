package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"runtime"
	"slices"
	"sync"

	"pressmark/internal/http/metrics"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/spool"
)

// ballastSize is a GC ballast. It spaces the collections of a small heap, which would otherwise come
// every few requests. It is never written to, so it is not resident itself.
const ballastSize = 24 << 20

// Running describes a server that answers requests.
type Running struct {
	// Local is the address on which it listens, and URL the one for people.
	Local, URL string
	// PasswordLink is set on the start that made the administrator's key.
	PasswordLink string
}

// Serve runs a server until ctx ends or a part of it fails. It calls ready once
// requests are answered; an error from ready stops the server.
func Serve(ctx context.Context, cfg Config, logger *slog.Logger, ready func(Running) error) (err error) {
	if err := cfg.complete(); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", cfg.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	defer runtime.KeepAlive(make([]byte, ballastSize))
	cfg.local = localURL(listener.Addr())
	var st stores
	defer func() { err = errors.Join(err, st.close()) }()
	if err := st.open(ctx, cfg.Storage, postgres.StartPrivate); err != nil {
		return err
	}
	projecting := st.projectorConfig(logger)
	measured := metrics.New()
	projecting.Reactors, projecting.Metrics = reactors(st.blobs), measured.Projections
	runner, err := projector.New(ctx, projecting)
	if err != nil {
		return err
	}
	s, err := wire(ctx, cfg, &st, runner, logger)
	if err != nil {
		return err
	}
	s.metrics = measured
	return s.run(ctx, listener, ready)
}

func (s *server) hasRole(role string) bool { return slices.Contains(s.cfg.Roles, role) }

// run stops the parts in the reverse order of their start, so that a request
// under way still has projectors to wait for.
func (s *server) run(ctx context.Context, listener net.Listener, ready func(Running) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var failure error
	start := func(part func(context.Context) error) (stop func()) {
		own, cancel := context.WithCancel(context.WithoutCancel(ctx))
		done := make(chan error, 1)
		go func() {
			err := part(own)
			fail(err)
			done <- err
		}()
		return func() { cancel(); failure = errors.Join(failure, <-done) }
	}
	err := func() error {
		defer start(s.runProjectors)()
		running, err := s.prepare(ctx)
		if err != nil {
			return err
		}
		defer start(s.runJobs)()
		defer start(s.countHits)()
		defer start(func(ctx context.Context) error { return s.serveHTTP(ctx, listener) })()
		if err := ready(running); err != nil {
			return err
		}
		<-ctx.Done()
		return nil
	}()
	return cmp.Or(failure, err)
}

func (s *server) runProjectors(ctx context.Context) error {
	if s.hasRole(RoleProjector) {
		return s.runner.Run(ctx)
	}
	return s.runner.Watch(ctx)
}

func (s *server) runJobs(ctx context.Context) error {
	if !s.hasRole(RoleWorker) {
		<-ctx.Done()
		return nil
	}
	if err := spool.Sweep(); err != nil {
		s.logger.Warn("cannot clear the temporary folder of what a killed process left", "error", err)
	}
	ctx, stop := context.WithCancel(ctx)
	var watching sync.WaitGroup
	watching.Go(func() { s.workers.WatchEmbargoes(ctx) })
	defer watching.Wait()
	defer stop()
	return jobs.Run(ctx, jobs.Config{DB: s.db, URL: s.url, Logger: s.logger, Handlers: s.jobs(), Metrics: s.metrics.Jobs})
}

func (s *server) countHits(ctx context.Context) error {
	s.hits.Run(ctx, s.db, s.logger)
	return nil
}

// prepare makes the administrator on the first start, and lets the read models
// catch up with what was acknowledged before a crash.
func (s *server) prepare(ctx context.Context) (Running, error) {
	running := Running{Local: s.cfg.local}
	running.URL = cmp.Or(s.cfg.PublicURL, running.Local)
	token, err := s.accounts.EnsureAdmin(ctx, s.cfg.RenewAdmin, s.keepAdminKey)
	if err != nil {
		return running, fmt.Errorf("create the user admin: %w", err)
	}
	if token != "" {
		running.PasswordLink = running.URL + "/account/password?token=" + token
	}
	if s.hasRole(RoleProjector) {
		s.store.Settle(ctx)
	}
	return running, nil
}

func localURL(address net.Addr) string {
	host, port, _ := net.SplitHostPort(address.String())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, port)
}

func (s *server) keepAdminKey(key string) error {
	file, err := os.CreateTemp(s.cfg.Data, ".admin.key-") // mode 0600
	if err != nil {
		return err
	}
	_, err = file.WriteString(key + "\n")
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	if err := os.Rename(file.Name(), s.cfg.AdminKeyFile()); err != nil {
		return err
	}
	folder, err := os.Open(s.cfg.Data)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

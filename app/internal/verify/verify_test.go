package verify_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/app/internal/verify"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/logtest"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestAnOutageIsNotReportedAsDamage(t *testing.T) {
	db, url := pgtest.Open(t)
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	defer log.Close()
	var failures map[verify.Part]error
	cfg := verify.Config{
		Config: projector.Config{DB: db, URL: url, Log: log, Models: []projector.Model{{
			Name: "empty", Handler: projector.Handler{Apply: func(context.Context, *sqlx.Tx, []eventlog.Recorded) error { return failures[verify.Models] }},
		}}},
		Blobs: &blob.Memory{}, Progress: func(string, int, int) {},
		Names: func(context.Context, eventlog.Recorded) ([]blob.Hash, error) { return nil, failures[verify.Log] },
	}
	_, err = log.Append(t.Context(), "a", eventlog.NoStream, logtest.Events(1)...)
	require.NoError(t, err)
	require.NoError(t, projector.Rebuild(t.Context(), cfg.Config, nil))

	for _, part := range []verify.Part{verify.Log, verify.Models} {
		failures = map[verify.Part]error{part: errors.New("malformed")}
		report, err := verify.Run(t.Context(), cfg)
		require.NoError(t, err)
		require.Len(t, report.Problems, 1)
		require.Equal(t, part, report.Problems[0].Part)

		failures[part] = fault.Unreachable("The blob store", io.ErrClosedPipe)
		report, err = verify.Run(t.Context(), cfg)
		require.ErrorContains(t, err, "The blob store cannot be reached", part)
		require.Empty(t, report.Problems)
	}
}

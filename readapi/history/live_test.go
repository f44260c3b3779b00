package history_test

import (
	"bufio"
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	"pressmark/projections/archive"
	model "pressmark/projections/history"
	"pressmark/readapi/history"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestAQuietStreamHasHeartbeats(t *testing.T) {
	ctx, url, logger := t.Context(), pgtest.URL(t), slog.New(slog.DiscardHandler)
	db, err := postgres.Open(ctx, url)
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, postgres.Migrate(ctx, db))
	log, err := pglog.New(ctx, db, url)
	require.NoError(t, err)
	defer log.Close()
	runner, err := projector.New(ctx, projector.Config{DB: db, URL: url, Log: log, Logger: logger, Models: []projector.Model{archive.Model(nil), model.Model(nil)}})
	require.NoError(t, err)

	router, limits := httpkit.NewRouter(httpkit.Config{Logger: logger}), history.Limits{Followers: 1, Heartbeat: 20 * time.Millisecond}
	(&history.Server{History: model.Reader{DB: db}, Progress: runner, Limits: limits, Serving: context.Background()}).Register(router)
	server := httptest.NewServer(router)
	defer server.Close()
	request, err := http.NewRequest(http.MethodGet, server.URL+"/changes", nil)
	require.NoError(t, err)
	request.Header.Set("Accept", "text/event-stream")
	response, err := (&http.Client{Timeout: time.Minute}).Do(request)
	require.NoError(t, err)
	defer response.Body.Close()

	lines := bufio.NewScanner(response.Body)
	for _, want := range []string{": following", "", ": heartbeat", "", ": heartbeat"} {
		require.True(t, lines.Scan())
		require.Equal(t, want, lines.Text())
	}
}

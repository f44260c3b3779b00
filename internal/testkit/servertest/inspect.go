package servertest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/projectortest"
)

// Idle waits until no job is queued or running and every model is up to date.
func (s *Server) Idle() {
	s.t.Helper()
	// One reply is not a snapshot: a job may append and end while it is made.
	quietAt := int64(-1)
	s.Until("/readyz", func(r Reply) bool {
		head, before := r.At("head").Int(), quietAt
		if quietAt = head; len(r.At("jobs").Map()) > 0 {
			quietAt = -1
		}
		for _, model := range r.At("models").Map() {
			if model.Get("position").Int() < head {
				quietAt = -1
			}
		}
		return quietAt == head && before == head
	})
}

// PeakMemory is the most resident memory that the server has had, in bytes.
func (s *Server) PeakMemory() int64 {
	s.t.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	if err != nil {
		s.t.Skip("skipped: peak memory is read from Linux's /proc")
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	kib, err := strconv.ParseInt(strings.Fields(rest)[0], 10, 64)
	require.NoError(s.t, err)
	return kib << 10
}

// DB connects to the server's Database.
func (s *Server) DB() *sqlx.DB {
	s.t.Helper()
	require.NotEmpty(s.t, s.Database, "the server's database is not known")
	return pgtest.Connect(s.t, s.Database)
}

// Stores reports whether any file in the data folder holds text.
func (s *Server) Stores(text string) (found bool) {
	s.t.Helper()
	require.NoError(s.t, filepath.WalkDir(s.Data, func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path) // a folder holds nothing
		found = found || strings.Contains(string(data), text)
		return err
	}))
	return found
}

// RequireRebuildable requires that `pressmark rebuild` gives the rows that the
// running server built, and repeats no work. With no models it takes all.
func (s *Server) RequireRebuildable(models ...string) {
	s.t.Helper()
	s.Idle()
	db, head := s.DB(), s.Get("/readyz").Str("head")
	if len(models) == 0 {
		require.NoError(s.t, db.Select(&models, `SELECT schemaname FROM pg_tables WHERE tablename = '_checkpoint'`))
		require.NotEmpty(s.t, models)
	}
	schemaOf := func(model string) (oid int64) {
		require.NoError(s.t, db.Get(&oid, `SELECT oid FROM pg_namespace WHERE nspname = $1`, model))
		return oid
	}
	schemas, rows := map[string]int64{}, map[string][]string{}
	for _, model := range models {
		schemas[model], rows[model] = schemaOf(model), projectortest.Rows(s.t, db, model)
	}
	_, stderr, err := Run(s.t, append([]string{"rebuild", "--data", s.Data, "--database", s.Database}, models...)...)
	require.NoError(s.t, err, stderr)
	for _, model := range models {
		require.NotEqual(s.t, schemas[model], schemaOf(model), "%s was not rebuilt", model)
		require.Equal(s.t, rows[model], projectortest.Rows(s.t, db, model), "model %s", model)
	}
	s.Idle()
	require.Equal(s.t, head, s.Get("/readyz").Str("head"))
}

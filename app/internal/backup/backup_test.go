package backup_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/app/internal/backup"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/logtest"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func quiet(string, int, int) {}

func anyEvent(eventlog.Recorded) error { return nil }

func inPostgres(t *testing.T) backup.Storage {
	db, url := pgtest.Open(t)
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	return backup.Storage{DB: db, Log: log, LogInDB: true, Blobs: &blob.Memory{}, Progress: quiet}
}

func inEventStore(t *testing.T) backup.Storage {
	log, err := esdblog.New(t.Context(), esdblog.Config{URL: esdbtest.URL(t)})
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	return backup.Storage{DB: pgtest.DB(t), Log: log, Blobs: &blob.Memory{}, Progress: quiet}
}

var content = []byte("the one blob")

// fill leaves a reactor at the third of five events.
func fill(t *testing.T, s backup.Storage) backup.Storage {
	events := logtest.Events(5)
	events[0].Data = []byte("{ \"kept\":  \"<as>\u2028 it is\" }")
	third, err := s.Log.Append(t.Context(), "a", eventlog.NoStream, events[:3]...)
	require.NoError(t, err)
	_, err = s.Log.Append(t.Context(), "b", eventlog.NoStream, events[3:]...)
	require.NoError(t, err)
	s.DB.MustExec(`INSERT INTO reactors (name, position) VALUES ('behind', $1), ('new', 0)`, third)
	_, err = blob.PutBytes(t.Context(), s.Blobs, content)
	require.NoError(t, err)
	return s
}

func write(t *testing.T, s backup.Storage) []byte {
	var file bytes.Buffer
	_, err := backup.Write(t.Context(), &file, s, backup.Options{Names: func(context.Context, eventlog.Recorded) ([]blob.Hash, error) {
		return []blob.Hash{blob.Sum(content)}, nil
	}})
	require.NoError(t, err)
	return file.Bytes()
}

func restore(t *testing.T, data []byte, to backup.Target) error {
	path := filepath.Join(t.TempDir(), "backup.zip")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	file, err := backup.Open(t.Context(), path, anyEvent, quiet)
	require.NoError(t, err)
	defer file.Close()
	return postgres.InTx(t.Context(), to.DB, func(tx *sqlx.Tx) error { return file.Restore(t.Context(), tx, to) })
}

func readLog(t *testing.T, s backup.Storage) (events []eventlog.Recorded, positions []eventlog.Position) {
	events, err := s.Log.ReadAll(t.Context(), 0, 100)
	require.NoError(t, err)
	for i := range events {
		positions, events[i].Position = append(positions, events[i].Position), 0
	}
	return events, positions
}

func texts(t *testing.T, s backup.Storage, query string) (rows []string) {
	require.NoError(t, s.DB.Select(&rows, query))
	return rows
}

func TestALogMovesEitherWayWithItsCheckpoints(t *testing.T) {
	from := fill(t, inPostgres(t))
	want, _ := readLog(t, from)
	for _, to := range []backup.Storage{inEventStore(t), inPostgres(t)} {
		require.NoError(t, restore(t, write(t, from), backup.Target{Storage: to}))
		got, positions := readLog(t, to)
		require.Equal(t, want, got)
		var checkpoints []eventlog.Position
		require.NoError(t, to.DB.Select(&checkpoints, `SELECT position FROM reactors ORDER BY name`))
		require.Equal(t, []eventlog.Position{positions[2], 0}, checkpoints)
		from = to
	}
}

func TestATableAddedLaterIsKeptOrRefusedByName(t *testing.T) {
	const added = `
		CREATE TABLE z_boxes (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
		CREATE TABLE a_things (box bigint REFERENCES z_boxes, "odd name" text, raw bytea, list text[], doc jsonb, at timestamptz, real float8,
			twice bigint GENERATED ALWAYS AS (2 * box) STORED)`
	from, to := fill(t, inPostgres(t)), inPostgres(t)
	from.DB.MustExec(added + `;
		INSERT INTO z_boxes SELECT FROM generate_series(1, 1200); DELETE FROM z_boxes WHERE id = 1200;
		INSERT INTO a_things VALUES (1, E'tab\t line\n \\N "བོད"', '\x005cff', '{"a,b",NULL}', 'null', now(), 0.1), (2, '', '', '{}', NULL, NULL, NULL)`)
	file := write(t, from)
	require.ErrorContains(t, restore(t, file, backup.Target{Storage: to}), "z_boxes.id")

	to.DB.MustExec(added + `; ALTER TABLE z_boxes ADD since int NOT NULL DEFAULT 7`)
	require.NoError(t, restore(t, file, backup.Target{Storage: to}))
	const things = `SELECT t::text FROM a_things t ORDER BY box`
	require.Equal(t, texts(t, from, things), texts(t, to, things))
	require.Equal(t, []string{"1199"}, texts(t, to, `SELECT count(*) FROM z_boxes WHERE since = 7`))
	require.Equal(t, []string{"1201"}, texts(t, to, `INSERT INTO z_boxes DEFAULT VALUES RETURNING id`), "a deleted row's number is not given again")
	require.ErrorContains(t, restore(t, file, backup.Target{Storage: to}), "overwrites nothing")
}

type fullDisk struct{ blob.Store }

func (fullDisk) Put(context.Context, io.Reader) (blob.Info, error) {
	return blob.Info{}, errors.New("no space left")
}

func TestARestoreThatFailsCanBeRunAgain(t *testing.T) {
	from := fill(t, inPostgres(t))
	file := write(t, from)
	want, _ := readLog(t, from)
	for _, to := range []backup.Storage{inPostgres(t), inEventStore(t)} {
		failing := to
		failing.Blobs = fullDisk{to.Blobs}
		require.ErrorContains(t, restore(t, file, backup.Target{Storage: failing}), "no space left")
		require.Empty(t, texts(t, to, `SELECT name FROM reactors UNION SELECT stream FROM events`))
		require.NoError(t, restore(t, file, backup.Target{Storage: to}))
		got, _ := readLog(t, to)
		require.Equal(t, want, got)
	}
	other := fill(t, inEventStore(t))
	other.DB.MustExec(`DELETE FROM reactors`)
	require.ErrorContains(t, restore(t, file, backup.Target{Storage: other, KeepLog: true}), "other events than the backup")
}

// Some bytes of a zip file mean nothing, so a flip must be refused or change nothing.
func TestEveryCutAndEveryFlippedByteIsRefusedOrHarmless(t *testing.T) {
	whole, path := write(t, fill(t, inPostgres(t))), filepath.Join(t.TempDir(), "backup.zip")
	open := func(data []byte) error {
		require.NoError(t, os.WriteFile(path, data, 0o600))
		defer os.Remove(path) // writing over a file would flush it
		file, err := backup.Open(t.Context(), path, anyEvent, quiet)
		if err != nil {
			require.ErrorContains(t, err, path)
			return err
		}
		return file.Close()
	}
	require.NoError(t, open(whole))
	want := unpack(t, whole)
	for at := range whole {
		require.Error(t, open(whole[:at]), "cut at %d", at)
		flipped := bytes.Clone(whole)
		if flipped[at] ^= 0x10; open(flipped) == nil {
			require.Equal(t, want, unpack(t, flipped), "flipped at %d", at)
		}
	}
}

func unpack(t *testing.T, data []byte) map[string]string {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	entries := map[string]string{}
	for _, entry := range archive.File {
		r, err := entry.Open()
		require.NoError(t, err)
		read, err := io.ReadAll(r)
		require.NoError(t, err)
		entries[entry.Name] = string(read)
	}
	return entries
}

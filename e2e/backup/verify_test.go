package backup_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestVerifyFindsAFlippedByteADeletedRowAndALostEvent(t *testing.T) {
	t.Parallel()
	at, epub := inPostgres(t), book("Tides", "The sea comes in.")
	s := at.serve(t)
	id, db, original := publish(s.Admin, epub), pgtest.Connect(t, at.database), blob.Sum(epub)
	s.Idle()
	clean := at.run(t, "verify")
	require.Empty(t, clean.Get("problems").Array())
	require.Positive(t, clean.Get("blobs").Int())

	flipByte(t, at.blobFile(original))
	db.MustExec(`DELETE FROM history.versions WHERE work = $1`, id)
	said := at.refuse(t, "verify")
	require.Contains(t, said, "blob "+string(original)+", which event 0 of publication-1 names, does not match its hash\n")
	require.Contains(t, said, "read model history, table versions, row (work, version)=("+id+",1.1): it is missing\n")
	require.Contains(t, said, "problems found: 2")

	file := filepath.Join(t.TempDir(), "press.zip")
	require.Contains(t, at.refuse(t, "backup", file), string(original))
	left, err := os.ReadDir(filepath.Dir(file))
	require.NoError(t, err)
	require.Empty(t, left)
	require.Equal(t, string(original), at.run(t, "backup", file, "--skip-lost").Get("lost.0").String())
	at.run(t, "verify", file)

	s.Stop()
	require.NoError(t, os.Remove(at.blobFile(original)))
	db.MustExec(`DELETE FROM events WHERE stream = 'publication-1' AND revision = 1`)
	said = at.refuse(t, "verify")
	require.Contains(t, said, "names, is missing\n")
	require.Contains(t, said, "the stream publication-1 has event 2 where event 1 belongs\n")
	require.Regexp(t, `the events at positions \d+ to \d+ are missing`, said)
	require.Contains(t, at.refuse(t, "backup", file, "--overwrite", "--skip-lost"), "where event 1 belongs")
	at.run(t, "verify", file)
}

func TestCollectRemovesOnlyOldBlobsThatNothingNames(t *testing.T) {
	t.Parallel()
	at := inPostgres(t)
	at.run(t, "restore", storedBackup)
	blobs, err := folder.New(filepath.Join(at.data, "blobs"))
	require.NoError(t, err)
	waste, err := blob.PutBytes(t.Context(), blobs, []byte("left by a crash"))
	require.NoError(t, err)
	longAgo := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	require.NoError(t, blobs.List(t.Context(), func(b blob.Listed) { require.NoError(t, os.Chtimes(at.blobFile(b.Hash), longAgo, longAgo)) }))
	fresh, err := blob.PutBytes(t.Context(), blobs, []byte("on its way"))
	require.NoError(t, err)

	want := `{"blobs": ["` + string(waste) + `"], "bytes": 15, "spared": 1}`
	require.JSONEq(t, want, at.run(t, "collect", "--dry-run").Raw)
	require.JSONEq(t, want, at.run(t, "collect").Raw)
	require.NoFileExists(t, at.blobFile(waste))
	require.FileExists(t, at.blobFile(fresh))
	require.Empty(t, at.run(t, "collect").Get("blobs").Array())
	require.Contains(t, at.refuse(t, "collect", "--older-than", "1s"), "at least 1h")
	require.Contains(t, storage{data: at.data, database: pgtest.URL(t)}.refuse(t, "collect"), "the log is empty")
}

func TestThePrivateDatabaseIsBackedUpWithTheServerUpOrDown(t *testing.T) {
	t.Parallel()
	at := storage{data: filepath.Join(pgtest.Dir(t), "data")}
	require.Contains(t, at.refuse(t, "backup", filepath.Join(t.TempDir(), "none.zip")), "holds no database")
	events := at.run(t, "restore", storedBackup).Get("events").Int()

	piped, errs, err := servertest.Run(t, "backup", "-", "--data", at.data)
	require.NoError(t, err, errs)
	file := filepath.Join(t.TempDir(), "piped.zip")
	require.NoError(t, os.WriteFile(file, []byte(piped), 0o600))
	require.Equal(t, events, at.run(t, "verify", file).Get("events").Int())

	at.serve(t, "--renew-admin")
	require.Contains(t, at.refuse(t, "backup", file), "--overwrite")
	require.GreaterOrEqual(t, at.run(t, "backup", file, "--overwrite").Get("events").Int(), events)
	require.Contains(t, at.refuse(t, "restore", file), "another pressmark process")
}

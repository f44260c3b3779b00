package release_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/pgtest"
)

var keep = flag.String("keep", "", "write a backup of the full site to e2e/backup/testdata/NAME.zip")

func TestAfterBackupWipeAndRestoreEveryReadGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	p, at := today(t), inPostgres(t)
	s := p.serve(t, at)
	f := fill(t, p, s)
	reads, since := f.everyRead(t, s), nextSecond()
	want := f.readAll(s, reads, since)
	if *keep != "" {
		p.run(t, at, "backup", filepath.Join("../backup/testdata", *keep+".zip"))
	}

	for _, next := range []storage{{t.TempDir(), pgtest.URL(t), esdbtest.URL(t)}, inPostgres(t)} {
		file := filepath.Join(t.TempDir(), "press.zip")
		summary := p.run(t, at, "backup", file)
		require.Equal(t, countBlobs(t, at), summary.Get("blobs").Int(), "a blob is stored that the log is not known to name")
		require.Positive(t, summary.Get("purged").Int())
		s.Stop()
		require.NoError(t, os.RemoveAll(at.data))
		s, at = p.restore(t, next, file, s.Admin.Secret()), next
		got, differing := f.readAll(s, reads, since), 0
		for request := range want {
			if !assert.Equal(t, want[request], got[request], "%s with the event store %q", request, at.eventStore) {
				differing++
			}
			require.Less(t, differing, 10)
		}
	}
	p.verify(t, at)
	publish(s.Admin, book("After", "The press runs again."))
}

func countBlobs(t *testing.T, at storage) (count int64) {
	blobs, err := folder.New(filepath.Join(at.data, "blobs"))
	require.NoError(t, err)
	require.NoError(t, blobs.List(t.Context(), func(blob.Listed) { count++ }))
	return count
}

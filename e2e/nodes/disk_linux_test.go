package nodes_test

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

const diskSize = 96 << 20

// smallDisk mounts a file system in memory, so that no real one is filled.
func smallDisk(t *testing.T) (dir string) {
	dir = pgtest.Dir(t)
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, fmt.Sprintf("size=%d,mode=0711", diskSize)); err != nil {
		t.Skipf("skipped: a full disk is tried on a tmpfs, and this user cannot mount one: %v", err)
	}
	t.Cleanup(func() { require.NoError(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
	return dir
}

func fill(t *testing.T, disk string) (free func()) {
	ballast := filepath.Join(disk, "ballast")
	require.ErrorIs(t, os.WriteFile(ballast, make([]byte, diskSize), 0o600), syscall.ENOSPC)
	return func() { require.NoError(t, os.Remove(ballast)) }
}

func TestAFullDisk(t *testing.T) {
	t.Parallel()
	disk := smallDisk(t)
	s := servertest.StartOn(t, filepath.Join(disk, "data"), "")
	page := publish(s.Admin, "neap")
	s.Idle()

	free := fill(t, disk)
	for _, got := range []reply{s.Admin.Submit(novel("spring")), save(s.Admin, "P1", "Dolma")} {
		got.Is(507).Has("disk is full").Lacks(disk)
	}
	s.Get(page).Is(200).Has("About neap")
	// The database has room in its pages for a few more rows.
	reserved, got := 0, reply{}
	for ; reserved < 5000; reserved++ {
		if got = s.Admin.Put("/ID/P1AB", nil); got.Status != 200 {
			break
		}
	}
	got.Is(507).Has("The database's disk is full")
	free()
	s.Idle()
	require.Equal(t, fmt.Sprint("P1AB", reserved+1), s.Admin.Put("/ID/P1AB", nil).Is(200).Body)
	s.Get(publish(s.Admin, "spring")).Is(200)
	s.Idle()

	// PostgreSQL ends if it cannot begin another file of its write-ahead log.
	private, err := postgres.AttachPrivate(t.Context(), s.Data)
	require.NoError(t, err)
	db := pgtest.Connect(t, private.URL())
	free = fill(t, disk)
	for tries := 0; err == nil && tries < 10; tries++ {
		_, err = db.Exec(`SELECT pg_logical_emit_message(true, 'test', 'x'), pg_switch_wal()`)
	}
	require.Error(t, err)
	s.Until("/search?q=neap", func(r reply) bool { return r.Status != 200 }).Is(503).Has("The database")
	free()
	s.Until("/readyz", answers)
	s.Get(publish(s.Admin, "ebb")).Is(200)
	s.Get("/search?q=about+type:page").Field("results.total", 3)
}

package spool

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestSweepRemovesOnlyWhatNobodyUses(t *testing.T) {
	temp, longAgo := t.TempDir(), time.Now().Add(-2*unlockedLife)
	t.Setenv("TMPDIR", temp)
	folder := func(name string, made time.Time, files ...string) string {
		path := filepath.Join(temp, name)
		require.NoError(t, os.Mkdir(path, 0o700))
		for _, file := range files {
			require.NoError(t, os.WriteFile(filepath.Join(path, file), nil, 0o600))
		}
		require.NoError(t, os.Chtimes(path, made, made))
		return path
	}
	live, remove, err := Dir(Browser)
	require.NoError(t, err)
	require.NoError(t, os.Chtimes(live, longAgo, longAgo))
	kept := []string{live, folder("pressmark-chromium-recent", time.Now()), folder("pressmark-test-other", longAgo, lockName)}
	folder("pressmark-chromium-killed", time.Now(), lockName, "Cookies")
	folder("pressmark-image-old", longAgo, "in.jp2")

	require.NoError(t, Sweep())
	left, err := filepath.Glob(filepath.Join(temp, "*"))
	require.NoError(t, err)
	require.ElementsMatch(t, kept, left)
	remove()
	require.NoDirExists(t, live)
}

package folder

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
)

func newStore(t *testing.T) *Store {
	s, err := New(filepath.Join(t.TempDir(), "new", "blobs"))
	require.NoError(t, err)
	return s
}

func requireNoTempFiles(t *testing.T, s *Store) {
	left, err := os.ReadDir(s.tempDir())
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestLifeOfABlob(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	for _, size := range []int{0, 5, smallBlob - 1, smallBlob, 3*smallBlob + 1} {
		data := bytes.Repeat([]byte{7}, size)
		hash := blob.Sum(data)
		put := func() os.FileInfo {
			info, err := s.Put(ctx, bytes.NewReader(data))
			require.NoError(t, err)
			require.Equal(t, blob.Info{Hash: hash, Size: int64(size)}, info)
			read, err := blob.Bytes(ctx, s, hash)
			require.NoError(t, err)
			require.True(t, bytes.Equal(data, read))
			file, err := os.Stat(s.path(hash))
			require.NoError(t, err)
			return file
		}
		_, err := s.Open(ctx, hash)
		require.ErrorIs(t, err, blob.ErrNotFound)
		require.True(t, os.SameFile(put(), put()), "a blob that exists is not replaced")

		require.NoError(t, errors.Join(s.Purge(ctx, hash), s.Purge(ctx, hash)))
		_, err = s.Open(ctx, hash)
		require.ErrorIs(t, err, blob.ErrPurged)
		require.NoFileExists(t, s.path(hash))
		put()
		require.NoFileExists(t, s.path(hash)+purgeSuffix)

		require.NoError(t, os.Truncate(s.path(hash), 2))
		put()
	}
	requireNoTempFiles(t, s)
}

func TestMalformedHashesNameNoFile(t *testing.T) {
	s := newStore(t)
	for _, hash := range []string{"", "a", "../" + strings.Repeat("a", 61), "aa/../" + strings.Repeat("a", 58), strings.Repeat("A", 64)} {
		_, err := s.Open(t.Context(), blob.Hash(hash))
		require.ErrorContains(t, err, "is no SHA-256")
		require.ErrorIs(t, err, blob.ErrNotFound)
		require.Error(t, s.Purge(t.Context(), blob.Hash(hash)))
	}
}

func TestAFailedPutLeavesNothing(t *testing.T) {
	s := newStore(t)
	_, err := s.Put(t.Context(), io.MultiReader(bytes.NewReader(make([]byte, 2*smallBlob)), iotest.ErrReader(io.ErrUnexpectedEOF)))
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = s.Put(ctx, strings.NewReader("late"))
	require.ErrorIs(t, err, context.Canceled)
	requireNoTempFiles(t, s)
}

func TestOpeningClearsOnlyAbandonedTempFiles(t *testing.T) {
	s := newStore(t)
	abandoned, err := s.newTempFile()
	require.NoError(t, err)
	require.NoError(t, abandoned.Close())
	busy, err := s.newTempFile()
	require.NoError(t, err)
	defer busy.Close()
	_, err = New(s.dir)
	require.NoError(t, err)
	require.NoFileExists(t, abandoned.Name())
	require.FileExists(t, busy.Name())
}

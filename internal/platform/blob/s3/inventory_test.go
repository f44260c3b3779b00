package s3

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/s3test"
)

func TestAListingHasOnlyTheStoresOwnBlobs(t *testing.T) {
	bucket := s3test.New(t)
	ctx, stores := t.Context(), map[string]*Store{}
	for _, prefix := range []string{"", "a", "ab", "a/b"} {
		cfg := configOf(bucket)
		cfg.URL = strings.Replace(cfg.URL, "/blobs?", "/"+prefix+"?", 1)
		s, err := New(ctx, cfg)
		require.NoError(t, err)
		for _, text := range []string{"kept in " + prefix, "purged", "discarded"} {
			_, err := blob.PutBytes(ctx, s, []byte(text))
			require.NoError(t, err)
		}
		require.NoError(t, s.Purge(ctx, blob.Sum([]byte("purged"))))
		require.NoError(t, s.Discard(ctx, blob.Sum([]byte("discarded"))))
		stores[prefix] = s
	}
	for prefix, s := range stores {
		var listed []blob.Info
		require.NoError(t, s.List(ctx, func(b blob.Listed) {
			require.False(t, b.Stored.IsZero())
			listed = append(listed, b.Info)
		}))
		kept := []byte("kept in " + prefix)
		require.Equal(t, []blob.Info{{Hash: blob.Sum(kept), Size: int64(len(kept))}}, listed)
	}
}

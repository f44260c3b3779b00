package blob_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
)

func TestASharedManifestKeepsItsTypeAndItsStoresErrors(t *testing.T) {
	store, ctx := new(blob.Memory), t.Context()
	hash, err := blob.PutJSON(ctx, store, []int{1, 2})
	require.NoError(t, err)
	ints, err := blob.JSON[[]int](ctx, store, hash)
	require.NoError(t, err)
	require.Equal(t, []int{1, 2}, ints)
	floats, err := blob.JSON[[]float64](ctx, store, hash)
	require.NoError(t, err)
	require.Equal(t, []float64{1, 2}, floats)
	_, err = blob.JSON[[]string](ctx, store, hash)
	require.ErrorContains(t, err, "decode manifest")
	_, err = blob.JSON[[]int](ctx, new(blob.Memory), hash)
	require.ErrorIs(t, err, blob.ErrNotFound)
}

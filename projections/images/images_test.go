package images_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/domain/erasure"
	"pressmark/domain/imagery"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	"pressmark/projections/images"
	pt "pressmark/projections/internal/projectiontest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestATilingIsTheLastAttemptUntilItsImageIsPurged(t *testing.T) {
	f := pt.New(t, func(blob.Store) projector.Model { return images.Model() })
	tiling := func(image blob.Hash) images.Tiling {
		return pt.Must(images.Reader{DB: f.DB}.Tilings(t.Context(), image))[image]
	}
	later := pt.Noon.Add(time.Hour)
	require.True(t, tiling("a").Due(pt.Noon), "it was never tried")

	f.Given(imagery.Stream("a"), imagery.TilingFailed{Image: "a", Problem: "no disk", Fixable: true})
	f.Given(imagery.Stream("b"), imagery.TilingFailed{Image: "b", Problem: "no image"})
	require.False(t, tiling("a").Due(pt.Noon))
	require.True(t, tiling("a").Due(later))
	require.False(t, tiling("b").Due(later), "a permanent failure is not retried")

	f.Given(imagery.Stream("a"), imagery.Tiled{Image: "a", Pyramid: "tiles"})
	require.EqualValues(t, "tiles", tiling("a").Pyramid)
	require.Empty(t, tiling("a").Problem)
	require.False(t, tiling("a").Due(later))

	f.Given(erasure.Stream, erasure.BlobsPurged{Blobs: []blob.Hash{"a"}})
	require.Zero(t, tiling("a"))
	require.Equal(t, "no image", tiling("b").Problem)
}

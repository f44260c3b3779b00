package image

import (
	"image"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/http/httpkit"
)

func FuzzARequestStaysWithinTheImageAndTheLimits(f *testing.F) {
	f.Add(false, uint16(999), uint16(700), "pct:10,10.5,80,95", "!300,200", "!22.5", "gray.png")
	f.Add(true, uint16(0), uint16(65000), "0,512,512,512", "^pct:150", "90", "default.jpg")
	f.Add(true, uint16(5), uint16(5), "square", "^max", "0", "default.jpg")
	f.Fuzz(func(t *testing.T, third bool, width, height uint16, region, size, rotation, file string) {
		full := image.Rect(0, 0, int(width)+1, int(height)+1)
		r, err := parameters{map[bool]int{false: 2, true: 3}[third], region, size, rotation, file}.resolve(full.Size())
		if err != nil {
			_, public := httpkit.Status(err)
			require.True(t, public, err)
			return
		}
		require.True(t, !r.Region.Empty() && r.Region.In(full), r.Region)
		require.True(t, min(r.Size.X, r.Size.Y) >= 1 && max(r.Size.X, r.Size.Y) <= maxSide && r.Size.X*r.Size.Y <= maxArea, r.Size)
	})
}

package imaging

import (
	"bytes"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/png"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/platform/memory"
)

// painted is grey at the top. Below, its noise and gradients make the encoder use every filter.
func painted(t *testing.T, img draw.Image) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			shade := uint8([]int{x, y, x + y, x * y, random.IntN(256), x + y + random.IntN(9)}[y/9%6])
			if img.Set(x, y, color.Gray{shade}); y > 100 {
				img.Set(x, y, color.NRGBA{shade, uint8(x), uint8(y), 255 - uint8(y/500*x)})
			}
		}
	}
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, img))
	return file.Bytes()
}

func pyramidInBands(t *testing.T, file []byte) ([]byte, error) {
	opened, err := openPNG(bytes.NewReader(file))
	require.NoError(t, err)
	var out bytes.Buffer
	err = opened.inBands(t.Context(), nil).writePyramid(t.Context(), &out)
	return out.Bytes(), err
}

func TestAPNGReadInBandsGivesTheSamePyramid(t *testing.T) {
	bounds := image.Rect(0, 0, 67, 2*TileSize+35)
	for name, img := range map[string]draw.Image{
		"16 bits with alpha": image.NewNRGBA64(bounds), "8 bits with alpha": image.NewNRGBA(bounds),
		"grey": image.NewGray(bounds), "grey of 16 bits": image.NewGray16(bounds), "a palette": image.NewPaletted(bounds, palette.WebSafe),
		"2 bits, one colour clear": image.NewPaletted(bounds, color.Palette{color.Black, color.Transparent, color.RGBA{255, 0, 0, 255}}),
	} {
		file := painted(t, img)
		var whole bytes.Buffer
		require.NoError(t, Build(t.Context(), &whole, bytes.NewReader(file), 1e6))
		inBands, err := pyramidInBands(t, file)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(whole.Bytes(), inBands), name)
	}
}

func TestADamagedPNGIsRefusedInBandsToo(t *testing.T) {
	file := painted(t, image.NewGray(image.Rect(0, 0, 50, 600)))
	wrongSum := slices.Clone(file)
	wrongSum[len(file)-17]++
	for _, damaged := range [][]byte{file[:len(file)/2], wrongSum} {
		_, err := pyramidInBands(t, damaged)
		assert.True(t, fault.Is(err, fault.Invalid), "%v", err)
	}
}

func TestAnImageThatCannotFitIsRefusedFromItsHeader(t *testing.T) {
	ctx := memory.With(t.Context(), memory.New(640<<20))
	build := func(depth, interlace byte) error {
		file := appendChunk([]byte(pngSignature), "IHDR", append(words(10000, 10000), depth, 0, 0, 0, interlace))
		return Build(ctx, io.Discard, bytes.NewReader(appendChunk(appendChunk(file, "tRNS", []byte{0, 0}), "IDAT", nil)), 4e8)
	}
	assert.ErrorContains(t, build(16, 1), "tiling it needs about 1.1 GiB of memory")
	assert.ErrorContains(t, build(16, 0), "cut off", "in bands it fits")
}

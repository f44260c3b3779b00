package image

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/imaging"
	"pressmark/internal/platform/background"
	"pressmark/internal/platform/memory"
)

// plate is a small colour image, whose views may be of any size.
func plate(t *testing.T) func() imaging.Source {
	var file, tiles bytes.Buffer
	img := image.NewRGBA(image.Rect(0, 0, 200, 200))
	for i := range img.Pix {
		img.Pix[i] = byte(i * i / 7)
	}
	require.NoError(t, png.Encode(&file, img))
	require.NoError(t, imaging.Build(t.Context(), &tiles, bytes.NewReader(file.Bytes()), 1<<20))
	pyramid, err := imaging.ReadPyramid(bytes.NewReader(tiles.Bytes()))
	require.NoError(t, err)
	return func() imaging.Source {
		return imaging.Source{ID: "plate", Pyramid: pyramid, File: bytes.NewReader(tiles.Bytes())}
	}
}

func square(side int) imaging.View {
	return imaging.View{Region: image.Rect(0, 0, 200, 200), Size: image.Pt(side, side)}
}

type writerFunc func()

func (f writerFunc) Write(data []byte) (int, error) { f(); return len(data), nil }

func TestAThumbnailPassesLargeViewsWhichStopWithTheirClients(t *testing.T) {
	s, source := New(Config{}), plate(t)
	ctx, leave := context.WithCancel(t.Context())
	writes, ended := make(chan struct{}, 1000), make(chan error)
	for range background.Cores + 1 {
		go func() {
			ended <- s.render(ctx, writerFunc(func() { writes <- struct{}{}; <-ctx.Done() }), source(), square(1000))
		}()
	}
	for range background.Cores {
		<-writes
	}
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	require.NoError(t, s.render(brief, io.Discard, source(), square(100)))
	leave()
	for range background.Cores + 1 {
		require.ErrorIs(t, <-ended, context.Canceled)
	}
	require.LessOrEqual(t, len(writes), 1, "none wrote on")
}

func TestAViewDrawsOnTheBudgetByWhatItAllocates(t *testing.T) {
	s, source := New(Config{}), plate(t)
	turned := square(1500)
	turned.Quarters, turned.PNG = 1, true
	for _, view := range []imaging.View{square(1500), turned} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		require.NoError(t, s.render(t.Context(), io.Discard, source(), view))
		runtime.ReadMemStats(&after)
		_, cost := source().Cost(view)
		require.InDelta(t, 0.75, float64(after.TotalAlloc-before.TotalAlloc)/float64(cost), 0.25)
	}
	small := memory.With(t.Context(), memory.New(8<<20))
	require.NoError(t, s.render(small, io.Discard, source(), square(1500)))
	require.ErrorIs(t, s.render(small, io.Discard, source(), turned), memory.ErrNeverFits)
}

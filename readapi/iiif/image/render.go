package image

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/sync/semaphore"

	"pressmark/internal/format/imaging"
	"pressmark/internal/platform/background"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/wait"
)

// lane is the queue of the views of about one size, so that a thumbnail waits for no large one.
type lane struct {
	pixels int64 // the most that a view in it reads and writes
	turns  *semaphore.Weighted
}

// slowPixels is the size above which a view is made at a low priority.
const slowPixels = 8 << 20

func newLanes() (lanes []lane) {
	for _, pixels := range []int64{1 << 19, 2 << 20, slowPixels, 32 << 20, math.MaxInt64} {
		lanes = append(lanes, lane{pixels, semaphore.NewWeighted(int64(background.Cores))})
	}
	return lanes
}

// render makes a view once it has its turn and its memory. Until then its request holds no place.
func (s *Server) render(ctx context.Context, w io.Writer, source imaging.Source, v imaging.View) error {
	pixels, bytes := source.Cost(v)
	turns := s.lanes[slices.IndexFunc(s.lanes, func(l lane) bool { return pixels <= l.pixels })].turns
	if err := wait.Acquire(ctx, turns, 1); err != nil {
		return err
	}
	defer turns.Release(1)
	share, err := memory.Take(ctx, fmt.Sprintf("An image of %d by %d pixels", v.Size.X, v.Size.Y), bytes)
	if err != nil {
		return err
	}
	defer share.Release()
	compose := func() error { return s.composer.Compose(ctx, w, source, v) }
	if pixels > slowPixels {
		return background.Do(compose)
	}
	return compose()
}

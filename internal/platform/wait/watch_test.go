package wait

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWaitersShareTheirReadingsAndStopWithTheirClients(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var watcher Watcher[int64]
		var state, reads atomic.Int64
		read := func(ctx context.Context) (int64, error) { reads.Add(1); return state.Load(), ctx.Err() }
		var waiters sync.WaitGroup
		for i := range 1000 {
			waiters.Go(func() {
				time.Sleep(time.Duration(i) * time.Millisecond)
				now, err := watcher.Change(t.Context(), "file", 0, read)
				assert.NoError(t, err)
				assert.EqualValues(t, 7, now)
			})
		}
		time.Sleep(10 * time.Second)
		require.LessOrEqual(t, reads.Load(), int64(10*time.Second/watchInterval))
		state.Store(7)
		waiters.Wait()

		brief, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := watcher.Change(brief, "file", 7, read)
		require.ErrorIs(t, err, context.DeadlineExceeded)
		before := reads.Load()
		time.Sleep(time.Minute)
		require.LessOrEqual(t, reads.Load(), before+1)
	})
}

package memory

import (
	"context"
	"io"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const mib = 1 << 20

func budgetOf800MiB(t *testing.T) (context.Context, *Budget) {
	b := New(800 * mib)
	return With(t.Context(), b), b
}

func TestAScopeHoldsItsLargestStep(t *testing.T) {
	ctx, b := budgetOf800MiB(t)
	ctx, end := Scope(ctx)
	require.NoError(t, Hold(ctx, "The book", 100*mib))
	for range 5 {
		endStep := Step(ctx)
		require.NoError(t, Hold(ctx, "A page", 400*mib))
		endStep()
	}
	assert.EqualValues(t, 500*mib, b.Usage().Used)
	assert.ErrorContains(t, Hold(ctx, "A page", 601*mib), "A page needs about 701 MiB")
	end()
	assert.NoError(t, Hold(ctx, "A straggler", 100*mib))
	assert.Zero(t, b.Usage().Used)
}

func TestUrgentWorkGoesFirstAndIsNeverRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, b := budgetOf800MiB(t)
		running, earlier := ask(ctx, 400*mib), ask(ctx, 400*mib)
		urgent, end := UrgentScope(ctx)
		go func() {
			assert.NoError(t, Hold(urgent, "A read model", 5000*mib))
			assert.NoError(t, Hold(urgent, "A read model", 5000*mib))
		}()
		synctest.Wait()
		running.Release()
		assert.False(t, earlier.granted())
		assert.EqualValues(t, 700*mib, b.Usage().Used)
		end()
		assert.True(t, earlier.granted())
	})
}

func TestRunsThatGrowStartAgainAndNeverOverdraw(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, b := budgetOf800MiB(t)
		var all sync.WaitGroup
		for range 8 {
			all.Go(func() {
				attempts, steps := 0, 0
				assert.NoError(t, Run(ctx, func(ctx context.Context) error {
					attempts++
					for steps = 0; steps < 60; steps++ {
						if err := Hold(ctx, "Work", 10*mib); err != nil {
							assert.Error(t, ctx.Err(), "so that work which drops the error cannot succeed")
							return err
						}
						assert.LessOrEqual(t, b.Usage().Used, int64(800*mib))
						time.Sleep(time.Second)
					}
					return nil
				}))
				assert.Equal(t, 60, steps)
				assert.Less(t, attempts, 8)
			})
		}
		all.Wait()
		assert.Zero(t, b.Usage().Used)
	})
}

func TestLoadReadsNoLongTextIntoMemoryThatCannotFit(t *testing.T) {
	ctx, b := budgetOf800MiB(t)
	ctx, end := Scope(ctx)
	defer end()
	text := strings.Repeat("x", mib)
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }

	data, err := Load(ctx, "The page", 1<<40, open, PerByte(1000))
	assert.ErrorIs(t, err, ErrNeverFits)
	assert.Nil(t, data)

	data, err = Load(ctx, "The page", 1<<40, open, PerByte(10))
	require.NoError(t, err, "a size that is overstated costs nothing")
	assert.True(t, text == string(data))
	assert.EqualValues(t, 10*mib, b.Usage().Used)
}

func TestACacheLeavesRoomForLessWorkUntilItIsGarbage(t *testing.T) {
	ctx, b := budgetOf800MiB(t)
	cache := new([100]string)
	Keep(ctx, cache, 300*mib)
	alone, err := Take(ctx, "Work", 700*mib)
	require.NoError(t, err, "what fitted before still does")
	assert.EqualValues(t, 1000*mib, b.Usage().Used)
	alone.Release()
	runtime.KeepAlive(cache)
	assert.Eventually(t, func() bool { runtime.GC(); return b.Usage().Used == 0 }, time.Minute, time.Millisecond)
}

func TestUrgentWorkDoesNotWaitForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, _ := budgetOf800MiB(t)
		ask(ctx, 700*mib)
		urgent, end := UrgentScope(ctx)
		defer end()
		began := time.Now()
		require.NoError(t, Hold(urgent, "A read model", 100*mib))
		assert.Equal(t, longestUrgentWait, time.Since(began))
	})
}

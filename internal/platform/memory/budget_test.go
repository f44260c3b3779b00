package memory

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/fstest"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

// budgetOf800 has 700 for any share, and 100 for those of up to 25.
func budgetOf800(t *testing.T) (context.Context, *Budget) {
	b := New(800)
	return With(t.Context(), b), b
}

// request is a Take that may still wait.
type request struct {
	*Share
	err  error
	done bool
}

func ask(ctx context.Context, bytes int64) *request {
	r := &request{}
	go func() {
		r.Share, r.err = Take(ctx, "Work", bytes)
		r.done = true
	}()
	synctest.Wait()
	return r
}

func (r *request) granted() bool {
	synctest.Wait()
	return r.done && r.err == nil
}

func TestWorkWaitsForItsShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, b := budgetOf800(t)
		first, second := ask(ctx, 500), ask(ctx, 500)
		assert.False(t, second.granted())
		assert.Equal(t, Usage{Size: 800, Used: 500, Waiting: 1}, b.Usage())
		first.Release()
		assert.True(t, second.granted())
		first.Release()
		assert.Equal(t, Usage{Size: 800, Used: 500}, b.Usage())
	})
}

func TestWhatCanNeverFitIsRefusedByName(t *testing.T) {
	ctx := With(t.Context(), New(800<<20))
	_, err := Take(ctx, "Baking the book", 2<<30)
	require.ErrorIs(t, err, ErrNeverFits)
	assert.True(t, fault.Is(err, fault.TooLarge))
	assert.EqualError(t, err, "Baking the book needs about 2.0 GiB of memory, and this server has 700 MiB for one piece of work (--memory)")

	outer, err := Take(ctx, "Work", 400<<20)
	require.NoError(t, err)
	_, err = Take(outer.Context(ctx), "A step", 400<<20)
	assert.ErrorIs(t, err, ErrNeverFits, "a step counts with the work around it")
}

func TestSmallWorkPassesLargeWorkButNeverDelaysIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, _ := budgetOf800(t)
		running, large := ask(ctx, 300), ask(ctx, 500)
		assert.True(t, ask(ctx, 200).granted(), "it leaves the large one room")
		late := ask(ctx, 100)
		assert.False(t, late.granted(), "it fits now, but would keep the large one waiting")
		running.Release()
		assert.True(t, large.granted())
		assert.True(t, ask(ctx, 25).granted(), "a reader's share is granted while all else is taken")
		large.Release()
		assert.True(t, late.granted())
	})
}

func TestAWaitEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, b := budgetOf800(t)
		leaving, leave := context.WithCancel(ctx)
		ask(ctx, 300)
		gone, next := ask(leaving, 700), ask(ctx, 300)
		assert.False(t, next.granted())
		leave()
		assert.True(t, next.granted())
		assert.ErrorIs(t, gone.err, context.Canceled)
		assert.Equal(t, Usage{Size: 800, Used: 600}, b.Usage())
	})
}

func TestStepsDoNotWaitForEachOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, _ := budgetOf800(t)
		a, b := ask(ctx, 300), ask(ctx, 300)
		stepOfB := ask(b.Context(ctx), 300)
		assert.False(t, stepOfB.granted(), "a may still end")
		stepOfA := ask(a.Context(ctx), 300)
		assert.True(t, stepOfA.granted(), "the older goes on")
		assert.False(t, stepOfB.granted())
		stepOfA.Release()
		a.Release()
		assert.True(t, stepOfB.granted())
	})
}

func TestAnyMixOfWorkEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails on a deadlock
		ctx, b := budgetOf800(t)
		var all sync.WaitGroup
		for range 50 {
			all.Go(func() {
				for range 20 {
					outer, _ := Take(ctx, "Work", rand.Int64N(1+rand.Int64N(700)))
					wait.Sleep(ctx, 1, nil)
					step, _ := Take(outer.Context(ctx), "A step", rand.Int64N(1+rand.Int64N(700)))
					wait.Sleep(ctx, 1, nil)
					step.Release()
					outer.Release()
				}
			})
		}
		all.Wait()
		assert.Equal(t, Usage{Size: 800}, b.Usage())
	})
}

type place struct {
	left bool
	err  error
}

func (p *place) Leave() (func(), error) {
	p.left = p.err == nil
	return func() { p.left = false }, p.err
}

func TestAWaiterHoldsNoPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, b := budgetOf800(t)
		mine, crowded := &place{}, &place{err: errors.New("too many wait")}
		first := ask(wait.WithPlace(ctx, crowded), 700)
		require.True(t, first.granted())
		assert.Equal(t, crowded.err, ask(wait.WithPlace(ctx, crowded), 700).err)
		ask(wait.WithPlace(ctx, mine), 700)
		assert.True(t, mine.left)
		assert.Equal(t, 1, b.Usage().Waiting)
		first.Release()
		synctest.Wait()
		assert.False(t, mine.left)
	})
}

func TestNoBudgetIsUnlimited(t *testing.T) {
	share, err := Take(With(t.Context(), nil), "Work", 1<<60)
	require.NoError(t, err)
	share.Release()
}

func TestAvailable(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"the machine": {map[string]string{"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"}, 8 << 30},
		"a parent in v2": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "1073741824\n",
		}, 1 << 30},
		"a container in v1": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/1\n0::/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "536870912\n",
		}, 512 << 20},
		"no limit in v1": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 8 << 30},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:        8388608 kB\nMemFree: 1 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, available(root), name)
	}
}

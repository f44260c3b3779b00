package app

import (
	"context"
	"fmt"
	"os"
	"time"

	"pressmark/internal/platform/wait"
)

// Polling also sees editors that save by renaming, and files on network drives.
const watchInterval = 50 * time.Millisecond

// fileStamp changes when a file is saved. It is zero for a missing file.
type fileStamp struct{ size, modified int64 }

func stampOf(path string) fileStamp {
	info, err := os.Stat(path)
	if err != nil {
		return fileStamp{}
	}
	return fileStamp{info.Size(), info.ModTime().UnixNano()}
}

func (j *bakeJob) stamps() [2]fileStamp {
	return [2]fileStamp{stampOf(j.recipe), stampOf(j.input.path)}
}

// watch bakes after every save until ctx ends. A failure leaves OUT as it was.
func (j *bakeJob) watch(ctx context.Context) error {
	fmt.Fprintf(j.stderr, "Watching %s and %s; press Ctrl-C to stop\n", j.recipe, j.input.path)
	for ctx.Err() == nil {
		seen := j.stamps()
		current, outdate := context.WithCancel(ctx)
		go func() {
			defer outdate() // a save also ends a bake that is still running
			j.awaitSave(current, seen)
		}()
		if err := j.run(current); err != nil && current.Err() == nil {
			fmt.Fprintln(j.stderr, "error:", err)
		}
		<-current.Done()
	}
	return nil
}

// awaitSave returns once the files have changed and then rested for one interval.
func (j *bakeJob) awaitSave(ctx context.Context, seen [2]fileStamp) {
	for last := seen; wait.Sleep(ctx, watchInterval, nil); {
		now := j.stamps()
		if now != seen && now == last {
			return
		}
		last = now
	}
}

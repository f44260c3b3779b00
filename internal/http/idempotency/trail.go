package idempotency

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"pressmark/internal/platform/eventlog"
)

const scanBatch = 2000

// trail is what other attempts have left in the log, as far as it was read.
type trail struct {
	scans  atomic.Int64 // how many have begun
	mu     sync.Mutex
	whole  int64 // the number of the last that reached the end
	at     eventlog.Position
	events []eventlog.Recorded
}

// Earlier lists the events that other attempts at this request have recorded.
//
// Ask after reading a stream's revision and before appending at it. An attempt
// that lost its lock and still runs is then either listed or makes the append
// conflict, whichever store holds the log.
func (a *Attempt) Earlier(ctx context.Context) ([]eventlog.Recorded, error) {
	own, err := a.Cause()
	if err != nil {
		return nil, err
	}
	t := &a.trail
	begun := t.scans.Load()
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.whole > begun { // one that began since the question answers it
		return t.events, nil
	}
	number, mark := t.scans.Add(1), a.bound.Mark.String()
	for t.at = max(t.at, a.bound.After); t.whole != number; {
		batch, err := a.keeper.Log.ReadAll(ctx, t.at, scanBatch)
		if err != nil {
			return nil, fmt.Errorf("look for earlier attempts: %w", err)
		}
		for _, e := range batch {
			if t.at = e.Position; e.Cause != own && strings.HasSuffix(e.Cause, mark) {
				t.events = append(t.events, e)
			}
		}
		if len(batch) < scanBatch {
			t.whole = number
		}
	}
	return t.events, nil
}

package pglog

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/eventlog"
)

func TestTheCacheHasNoGapAndExpires(t *testing.T) {
	at := func(positions ...eventlog.Position) (events []eventlog.Recorded) {
		for _, position := range positions {
			events = append(events, eventlog.Recorded{Position: position})
		}
		return events
	}
	var r tailCache
	now := time.Now()
	r.add(at(3, 4), now)
	r.add(at(5), now)
	require.Equal(t, at(3, 4, 5), r.get(2, 10, now))
	require.Equal(t, at(4), r.get(3, 1, now))
	require.Empty(t, r.get(1, 10, now), "event 2 is only in the database")
	require.Empty(t, r.get(5, 10, now))
	require.Empty(t, r.get(2, 10, now.Add(2*cacheTTL)))

	r.add(at(7), now)
	require.Empty(t, r.get(4, 10, now), "another process has added event 6")
	require.Equal(t, at(7), r.get(6, 10, now))

	huge := at(8)
	huge[0].Data = make([]byte, maxCacheBytes)
	r.add(huge, now)
	require.Empty(t, r.get(7, 10, now))
}

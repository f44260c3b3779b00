package verify

import (
	"context"
	"maps"
	"slices"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/eventlog"
)

// gapless is a log whose positions count from 1, so that it shows even the loss of a whole stream.
type gapless interface {
	Gaps(context.Context) ([]string, error)
}

func (c *checker) checkLog(ctx context.Context) (*blobgc.Census, error) {
	head, err := c.Log.Head(ctx)
	if err != nil {
		return nil, err
	}
	named, streams := blobgc.New(c.Names), eventlog.Streams{}
	for e, err := range eventlog.Between(ctx, c.Log, 0, head) {
		if err != nil {
			return nil, err
		}
		for _, problem := range []error{streams.Follow(e), named.Add(ctx, e)} {
			if err := interruption(ctx, problem); err != nil {
				return nil, err
			} else if problem != nil {
				c.note(Log, "%v", problem)
			}
		}
		c.Progress("events", named.Events, 0)
	}
	c.report.Events, c.report.Streams = named.Events, len(streams)
	if log, ok := c.Log.(gapless); ok {
		gaps, err := log.Gaps(ctx)
		for _, gap := range gaps {
			c.note(Log, "%s", gap)
		}
		return named, err
	}
	return named, c.checkEnds(ctx, streams)
}

// checkEnds finds a stream that was deleted on the server, and is in $all until the next scavenge.
func (c *checker) checkEnds(ctx context.Context, streams eventlog.Streams) error {
	for i, stream := range slices.Sorted(maps.Keys(streams)) {
		last, _, err := c.Log.Last(ctx, stream)
		if err != nil {
			return err
		}
		if last+1 < streams[stream] {
			c.note(Log, "the stream %s has %d events in the log, and %d when it is read by name", stream, streams[stream], last+1)
		}
		c.Progress("streams", i+1, len(streams))
	}
	return nil
}

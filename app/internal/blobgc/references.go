// Package blobgc finds the blobs that the log refers to, and garbage-collects the others.
package blobgc

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

// BlobLister lists the blobs that an event refers to. If one of them is a manifest that
// is lost, it returns what it knows and an error for which blob.Lost holds.
type BlobLister func(context.Context, eventlog.Recorded) ([]blob.Hash, error)

// Progress is told how far a stage has come. total is zero if it is not known.
type Progress func(stage string, done, total int)

// References is the set of blobs that the events read so far refer to.
type References struct {
	Events int
	Newest time.Time
	// Incomplete is set if a manifest was lost, so that more may be named than is known.
	Incomplete error

	names BlobLister
	named map[blob.Hash]string // with the first event to name each
	at    eventlog.Position
}

// NewReferences returns an empty set.
func NewReferences(names BlobLister) *References {
	return &References{names: names, named: map[blob.Hash]string{}}
}

// Add counts the next event.
func (c *References) Add(ctx context.Context, e eventlog.Recorded) error {
	c.Events, c.at, c.Newest = c.Events+1, e.Position, e.Time
	hashes, err := c.names(ctx, e)
	place := fmt.Sprintf("event %d of %s", e.Revision, e.Stream)
	for _, hash := range hashes {
		c.named[hash] = cmp.Or(c.named[hash], place)
	}
	if err == nil {
		return nil
	}
	if err = fmt.Errorf("%s: %w", place, err); blob.Lost(err) {
		c.Incomplete = cmp.Or(c.Incomplete, err)
		return nil
	}
	return err
}

// CatchUp adds the events that the log has beyond those counted.
func (c *References) CatchUp(ctx context.Context, log eventlog.Log, progress Progress) error {
	head, err := log.Head(ctx)
	if err != nil {
		return err
	}
	for e, err := range eventlog.Between(ctx, log, c.at, head) {
		if err == nil {
			err = c.Add(ctx, e)
		}
		if err != nil {
			return err
		}
		progress("events", c.Events, 0)
	}
	return nil
}

// Blobs lists what is named, in order.
func (c *References) Blobs() []blob.Hash { return slices.Sorted(maps.Keys(c.named)) }

// NamedBy is the place of the first event that names a blob; empty if none does.
func (c *References) NamedBy(hash blob.Hash) string { return c.named[hash] }

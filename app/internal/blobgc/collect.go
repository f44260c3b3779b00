package blobgc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

// batchSize is how many blobs are removed while writers wait.
const batchSize = 200

// Collector removes the blobs that no event names: those of a write that failed
// between storing them and recording its event.
type Collector struct {
	Log   eventlog.Log
	Blobs blob.Inventory
	Names BlobLister
	// Lock keeps out the writers that may rely on a blob being there already.
	Lock func(context.Context) (Lock, error)
	// Grace spares newer blobs, whose event may be on its way.
	Grace    time.Duration
	DryRun   bool
	Progress Progress
}

// Lock is a lock that may be lost while it is held.
type Lock interface {
	Confirm(context.Context) error
	Release()
}

// Collected says what was removed, or would be.
type Collected struct {
	Blobs []blob.Hash `json:"blobs"`
	Bytes int64       `json:"bytes"`
	// Spared counts the blobs that nothing names and that are too new to remove.
	Spared int `json:"spared"`
}

// Run also spares what is newer than the newest event. A log that has been left
// behind, as after a move, thus cannot take the blobs of its successor.
func (c Collector) Run(ctx context.Context) (Collected, error) {
	result, references := Collected{Blobs: []blob.Hash{}}, NewReferences(c.Names)
	if err := c.scanLog(ctx, references); err != nil {
		return result, err
	}
	var unnamed []blob.Listed
	found, cutoff := 0, time.Now().Add(-c.Grace)
	err := c.Blobs.List(ctx, func(b blob.Listed) {
		switch {
		case references.NamedBy(b.Hash) != "":
			found++
			c.Progress("blobs", found, len(references.named))
		case b.Stored.Before(cutoff) && b.Stored.Before(references.Newest):
			unnamed = append(unnamed, b)
		default:
			result.Spared++
		}
	})
	if err != nil {
		return result, err
	}
	if found == 0 && len(unnamed) > 0 {
		return result, errors.New("the log names none of these blobs, so they may be another site's: nothing was removed")
	}
	for batch := range slices.Chunk(unnamed, batchSize) {
		if err := c.remove(ctx, references, batch, &result); err != nil {
			return result, err
		}
	}
	return result, nil
}

func (c Collector) scanLog(ctx context.Context, references *References) error {
	if err := references.CatchUp(ctx, c.Log, c.Progress); err != nil {
		return err
	}
	if references.Incomplete != nil {
		return fmt.Errorf("a manifest is lost, so what it names cannot be told from waste: %w", references.Incomplete)
	}
	return nil
}

// remove looks at the log again, since a new upload may have the bytes of an old, failed one.
func (c Collector) remove(ctx context.Context, references *References, unnamed []blob.Listed, result *Collected) error {
	lock, err := c.Lock(ctx)
	if err != nil {
		return err
	}
	defer lock.Release()
	if err := c.scanLog(ctx, references); err != nil {
		return err
	}
	for _, b := range unnamed {
		if references.NamedBy(b.Hash) != "" {
			continue
		}
		if err = lock.Confirm(ctx); err == nil && !c.DryRun {
			err = c.Blobs.Discard(ctx, b.Hash)
		}
		if err != nil {
			return err
		}
		result.Blobs, result.Bytes = append(result.Blobs, b.Hash), result.Bytes+b.Size
	}
	return nil
}

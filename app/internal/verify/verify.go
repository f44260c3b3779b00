// Package verify checks stored data: that each stream is whole, that each blob
// that the log names is there and matches its hash, and that each read model
// agrees with the log. Others may write meanwhile.
package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
)

const (
	parallelReads = 8
	// maxListed is how many problems of each part a report lists.
	maxListed = 100
)

// Part is what a problem was found in.
type Part string

// The parts, in the order in which they are checked.
const (
	Log    Part = "log"
	Blobs  Part = "blobs"
	Models Part = "models"
)

// Config says what to check.
type Config struct {
	projector.Config
	Blobs blob.Store
	Names blobgc.BlobLister
	// Needed reports whether a blob still has a holder, and so must not be purged.
	Needed   func(context.Context, blob.Hash) (bool, error)
	Progress blobgc.Progress
}

// Problem is one thing that is wrong.
type Problem struct {
	Part    Part   `json:"part"`
	Message string `json:"message"`
}

// Report says what was checked and found.
type Report struct {
	Events   int       `json:"events"`
	Streams  int       `json:"streams"`
	Blobs    int       `json:"blobs"`
	Bytes    int64     `json:"blob_bytes"`
	Purged   int       `json:"purged"`
	Models   int       `json:"models"`
	Problems []Problem `json:"problems"`
	// Unlisted counts further problems.
	Unlisted int `json:"unlisted"`
}

type checker struct {
	Config
	mu     sync.Mutex
	report Report
	found  map[Part]int
}

// Run checks everything. Damage is listed in the report; an error means that the check itself failed.
func Run(ctx context.Context, cfg Config) (Report, error) {
	c := &checker{Config: cfg, report: Report{Problems: []Problem{}}, found: map[Part]int{}}
	named, err := c.checkLog(ctx)
	if err == nil {
		err = c.checkBlobs(ctx, named)
	}
	if err == nil {
		err = c.checkModels(ctx)
	}
	return c.report, err
}

// interruption returns an outage or a cancellation, which says nothing about the data.
func interruption(ctx context.Context, err error) error {
	if postgres.Outage(err) != nil {
		return err
	}
	return ctx.Err()
}

func (c *checker) addProblem(part Part, format string, args ...any) {
	if c.found[part]++; c.found[part] > maxListed {
		c.report.Unlisted++
		return
	}
	c.report.Problems = append(c.report.Problems, Problem{part, fmt.Sprintf(format, args...)})
}

func (c *checker) checkBlobs(ctx context.Context, named *blobgc.References) error {
	group, reads := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	hashes := named.Blobs()
	for i := 0; i < len(hashes) && reads.Err() == nil; i++ {
		group.Go(func() error { return c.checkBlob(reads, hashes[i], named.NamedBy(hashes[i])) })
		c.Progress("blobs", i+1, len(hashes))
	}
	return errors.Join(group.Wait(), ctx.Err())
}

func (c *checker) checkBlob(ctx context.Context, hash blob.Hash, namedBy string) error {
	size, err := blob.Check(ctx, c.Blobs, hash)
	needed := false
	if errors.Is(err, blob.ErrPurged) {
		// If that cannot be told, the check of the read models says why.
		if needed, _ = c.Needed(ctx, hash); needed {
			size, err = blob.Check(ctx, c.Blobs, hash) // it may have been uploaded again just now
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case err == nil:
		c.report.Blobs, c.report.Bytes = c.report.Blobs+1, c.report.Bytes+size
	case errors.Is(err, blob.ErrPurged) && !needed:
		c.report.Purged++
	case errors.Is(err, blob.ErrPurged):
		c.addProblem(Blobs, "blob %s, which %s names, is marked as purged and is still needed", hash, namedBy)
	case errors.Is(err, blob.ErrNotFound):
		c.addProblem(Blobs, "blob %s, which %s names, is missing", hash, namedBy)
	case errors.Is(err, blob.ErrDamaged):
		c.addProblem(Blobs, "blob %s, which %s names, does not match its hash", hash, namedBy)
	default:
		return err
	}
	return nil
}

// checkModels goes on after a model that cannot be built, as from a damaged manifest.
func (c *checker) checkModels(ctx context.Context) error {
	for i, m := range c.Models {
		differences, err := projector.Compare(ctx, c.Config.Config, func() { c.Progress("read model "+m.Name, i+1, len(c.Models)) }, m.Name)
		if err := interruption(ctx, err); err != nil {
			return err
		}
		if err != nil {
			c.addProblem(Models, "%v", err)
			continue
		}
		for _, difference := range differences {
			c.addProblem(Models, "%s", difference)
		}
		c.report.Models++
	}
	return nil
}

// gapless is a log with consecutive positions, in which even the loss of a whole stream shows as a gap.
type gapless interface {
	Gaps(context.Context) ([]string, error)
}

func (c *checker) checkLog(ctx context.Context) (*blobgc.References, error) {
	head, err := c.Log.Head(ctx)
	if err != nil {
		return nil, err
	}
	named, streams := blobgc.NewReferences(c.Names), eventlog.Streams{}
	for e, err := range eventlog.Between(ctx, c.Log, 0, head) {
		if err != nil {
			return nil, err
		}
		for _, problem := range []error{streams.Follow(e), named.Add(ctx, e)} {
			if err := interruption(ctx, problem); err != nil {
				return nil, err
			} else if problem != nil {
				c.addProblem(Log, "%v", problem)
			}
		}
		c.Progress("events", named.Events, 0)
	}
	c.report.Events, c.report.Streams = named.Events, len(streams)
	if log, ok := c.Log.(gapless); ok {
		gaps, err := log.Gaps(ctx)
		for _, gap := range gaps {
			c.addProblem(Log, "%s", gap)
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
			c.addProblem(Log, "the stream %s has %d events in the log, and %d when it is read by name", stream, streams[stream], last+1)
		}
		c.Progress("streams", i+1, len(streams))
	}
	return nil
}

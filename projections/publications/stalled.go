package publications

import (
	"context"
	"strconv"

	"pressmark/internal/platform/jobs"
)

// AdvanceJob is the kind of job that moves an upload on. Its key is the upload's id.
const AdvanceJob = "advance"

// Stalled is the status of an upload whose job was given up.
const Stalled Status = "Stalled"

// markStalled asks the queue, since a job that is given up leaves no event.
func (r Reader) markStalled(ctx context.Context, statuses map[int64]Status, uploads []Publication) error {
	var keys []string
	for _, p := range uploads {
		if !p.State.Final() {
			keys = append(keys, strconv.FormatInt(p.ID, 10))
		}
	}
	if len(keys) == 0 {
		return nil
	}
	keys, err := jobs.GivenUpAmong(ctx, r.DB, AdvanceJob, keys)
	for _, key := range keys {
		id, _ := strconv.ParseInt(key, 10, 64) // it is one of those above
		statuses[id] = Stalled
	}
	return err
}

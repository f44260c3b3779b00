package jobs

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/ThreeDotsLabs/watermill/message"

	"pressmark/internal/platform/background"
)

// newMessage has the claim as its payload. Its cause is the one that events
// record when this job appends them.
func newMessage(job *claim) *message.Message {
	payload, _ := json.Marshal(job) // its fields always encode
	msg := message.NewMessage(job.ID.String(), payload)
	msg.Metadata = message.Metadata{"kind": job.Kind, "key": job.Key, "attempt": strconv.Itoa(job.Attempts), "cause": job.Kind + " " + job.Key}
	return msg
}

func (h Handler) handle(msg *message.Message) error {
	run := func() error { return h.Run(msg.Context(), msg.Metadata.Get("key")) }
	if h.Heavy {
		return background.Do(run)
	}
	return run()
}

// retryDurably is middleware that holds a job's lease while it runs, and then
// removes the job or schedules its retry. Watermill's Retry would wait in
// memory, hold a slot, and forget the job in a crash.
func (r *runner) retryDurably(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		ctx, job := msg.Context(), new(claim)
		if err := json.Unmarshal(msg.Payload, job); err != nil {
			return nil, err
		}
		leased, cancel := context.WithCancel(ctx)
		defer cancel()
		msg.SetContext(leased)
		stop := r.keepLease(ctx, job, cancel)
		produced, failure := next(msg)
		stop()
		var err error
		switch {
		case failure == nil:
			err = r.finish(ctx, job)
		case leased.Err() != nil:
			err = r.requeue(ctx, job)
		default:
			err = r.scheduleRetry(ctx, job, failure)
		}
		if err != nil {
			r.Logger.Error("cannot record how a job ended; it will run again", "kind", job.Kind, "key", job.Key, "error", err)
		}
		return produced, failure
	}
}

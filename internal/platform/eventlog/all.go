package eventlog

import (
	"context"
	"iter"
)

const pageSize = 500

// Between yields the events past after, up to and with last. An error ends it.
func Between(ctx context.Context, log Log, after, last Position) iter.Seq2[Recorded, error] {
	return func(yield func(Recorded, error) bool) {
		for after < last {
			page, err := log.ReadAll(ctx, after, pageSize)
			if err != nil {
				yield(Recorded{}, err)
			}
			if err != nil || len(page) == 0 {
				return
			}
			for _, e := range page {
				if after = e.Position; after > last || !yield(e, nil) {
					return
				}
			}
		}
	}
}

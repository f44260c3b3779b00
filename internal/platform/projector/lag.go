package projector

import (
	"context"
	"time"

	"pressmark/internal/platform/eventlog"
)

// maxLagCount bounds the count of a lag, as positions cannot be subtracted.
const maxLagCount = 1000

// Lag is how far a model or reactor is behind the log.
type Lag struct {
	Status
	Events int
	More   bool          // whether the count stopped at its limit
	Age    time.Duration // of the oldest event that it has not applied
}

// Lags measures every model and reactor.
func (r *Runner) Lags(ctx context.Context) ([]Lag, error) {
	all, err := r.Status(ctx)
	if err != nil {
		return nil, err
	}
	lags, behind := make([]Lag, len(all)), map[eventlog.Position]Lag{}
	for i, status := range all {
		lag, known := behind[status.Position]
		if !known {
			ahead, err := r.Log.ReadAll(ctx, status.Position, maxLagCount)
			if err != nil {
				return nil, err
			}
			if len(ahead) > 0 {
				lag = Lag{Events: len(ahead), More: len(ahead) == maxLagCount, Age: max(time.Since(ahead[0].Time), 0).Round(time.Millisecond)}
			}
			behind[status.Position] = lag
		}
		lag.Status = status
		lags[i] = lag
	}
	return lags, nil
}

package projector

import (
	"context"
	"fmt"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
)

// Await returns once the named models or reactors have applied the event at
// pos; with no names, all models. A halted one gives fault.Unavailable as soon
// as the others are there. It needs Run or Watch to be running.
func (r *Runner) Await(ctx context.Context, pos eventlog.Position, names ...string) error {
	awaited := r.consumers[:len(r.Models)]
	if len(names) > 0 {
		awaited = make([]*consumer, len(names))
		for i, name := range names {
			if awaited[i] = r.byName[name]; awaited[i] == nil {
				return fmt.Errorf("%w: %s", errUnknown, name)
			}
		}
	}
	for {
		changed := r.changed.Next()
		if reached, err := haveReached(awaited, pos); reached || err != nil {
			return err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func haveReached(consumers []*consumer, pos eventlog.Position) (all bool, halted error) {
	for _, c := range consumers {
		switch at, problem := c.state(); {
		case at >= pos:
		case problem == "":
			return false, nil
		default:
			halted = haltError(c.name, problem)
		}
	}
	return halted == nil, halted
}

func haltError(name, problem string) error {
	if notice, _, outage := strings.Cut(problem, outageMark); outage && !strings.HasPrefix(problem, "event ") {
		return fault.OutageFromNotice(notice, fmt.Errorf("the read model %s waits for it", name))
	}
	return fault.New(fault.Unavailable, "the read model %s has halted; the server's log says why", name)
}

package eventlog

import "fmt"

// Streams counts the events of each stream, as a log is read in order.
type Streams map[string]Revision

// Follow takes the next event, and fails unless it continues its stream.
func (s Streams) Follow(e Recorded) error {
	next := s[e.Stream]
	if s[e.Stream] = e.Revision + 1; e.Revision != next {
		return fmt.Errorf("the stream %s has event %d where event %d belongs", e.Stream, e.Revision, next)
	}
	return nil
}

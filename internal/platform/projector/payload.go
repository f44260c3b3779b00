package projector

import (
	"cmp"
	"encoding/binary"
	"errors"
	"time"

	"pressmark/internal/platform/eventlog"
)

// eventOverhead is about the size of an encoded event without its data.
const eventOverhead = 192

// encodeEvents makes a message's payload, which is never stored. It is binary,
// since JSON would cost each consumer as much as reading the log a second time.
func encodeEvents(events []eventlog.Recorded) []byte {
	size := 0
	for i := range events {
		size += len(events[i].Data) + eventOverhead
	}
	out := make([]byte, 0, size)
	for _, e := range events {
		for _, number := range []int64{int64(e.Position), int64(e.Revision), e.Time.UnixMicro()} {
			out = binary.AppendVarint(out, number)
		}
		for _, field := range []string{string(e.ID[:]), e.Stream, e.Type, e.Actor, e.Cause} {
			out = append(binary.AppendVarint(out, int64(len(field))), field...)
		}
		out = append(binary.AppendVarint(out, int64(len(e.Data))), e.Data...)
	}
	return out
}

// decodeEvents returns events whose Data points into the payload.
func decodeEvents(payload []byte) (events []eventlog.Recorded, err error) {
	take := func(n int64) (taken []byte) {
		if n < 0 || n > int64(len(payload)) {
			n, err = 0, errors.New("the message's payload is damaged")
		}
		taken, payload = payload[:n:n], payload[n:]
		return taken
	}
	number := func() int64 {
		value, size := binary.Varint(payload)
		take(int64(cmp.Or(size, -1)))
		return value
	}
	field := func() []byte { return take(number()) }
	for len(payload) > 0 && err == nil {
		var e eventlog.Recorded
		e.Position, e.Revision, e.Time = eventlog.Position(number()), eventlog.Revision(number()), time.UnixMicro(number()).UTC()
		copy(e.ID[:], field())
		e.Stream, e.Type, e.Actor, e.Cause, e.Data = string(field()), string(field()), string(field()), string(field()), field()
		events = append(events, e)
	}
	return events, err
}

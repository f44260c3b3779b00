package projector

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"

	"pressmark/internal/platform/eventlog"
)

// maxListed bounds the streams and causes in a message's metadata, which is logged.
const maxListed = 10

// batch is the part of the log past the checkpoint after, up to and with last.
type batch struct {
	after, last eventlog.Position
	events      []eventlog.Recorded // without those that the consumer ignores
}

// newMessage describes the events past a checkpoint in its metadata, and carries
// in its payload those that c does not ignore.
func (c *consumer) newMessage(after eventlog.Position, events []eventlog.Recorded) *message.Message {
	msg := message.NewMessage(watermill.NewUUID(), nil)
	msg.Metadata = message.Metadata{
		"name":    c.name,
		"after":   strconv.FormatInt(int64(after), 10),
		"last":    strconv.FormatInt(int64(events[len(events)-1].Position), 10),
		"events":  strconv.Itoa(len(events)),
		"streams": distinct(events, func(e *eventlog.Recorded) string { return e.Stream }),
		"causes":  distinct(events, func(e *eventlog.Recorded) string { return e.Cause }),
	}
	msg.Payload = encodeEvents(c.newBatch(after, events).events)
	return msg
}

// newBatch reuses the memory of events.
func (c *consumer) newBatch(after eventlog.Position, events []eventlog.Recorded) batch {
	b := batch{after, events[len(events)-1].Position, events}
	if c.handler.Ignores != nil {
		b.events = slices.DeleteFunc(events, func(e eventlog.Recorded) bool { return c.handler.Ignores(e.Type) })
	}
	return b
}

func batchOf(msg *message.Message) (batch, error) {
	events, err := decodeEvents(msg.Payload)
	after, errAfter := strconv.ParseInt(msg.Metadata.Get("after"), 10, 64)
	last, errLast := strconv.ParseInt(msg.Metadata.Get("last"), 10, 64)
	return batch{eventlog.Position(after), eventlog.Position(last), events}, errors.Join(err, errAfter, errLast)
}

func distinct(events []eventlog.Recorded, field func(*eventlog.Recorded) string) string {
	var values []string
	for i := range events {
		if value := field(&events[i]); value != "" && !slices.Contains(values, value) {
			if len(values) == maxListed {
				return strings.Join(values, ",") + ",…"
			}
			values = append(values, value)
		}
	}
	return strings.Join(values, ",")
}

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

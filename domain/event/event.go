// Package event names and decodes the facts that aggregates record.
package event

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// Event is a fact in the past tense. Its type reads "aggregate.Name.v1".
// A released type's JSON never changes. To change an event, raise the version
// of its struct, and keep the old fields in an Upcaster.
type Event interface {
	EventType() string
}

// Upcaster is an old version of an event. Its catalog lists it, and Decode
// converts it, so no other code sees it.
type Upcaster interface {
	Event
	// Upcast returns the next version.
	Upcast() Event
}

// Is reports whether a stored type is any version of e.
func Is(eventType string, e Event) bool {
	current := e.EventType()
	return strings.HasPrefix(eventType, current[:strings.LastIndexByte(current, '.')+1])
}

// Catalog lists the event types of one aggregate.
type Catalog struct {
	prefix string
	types  map[string]reflect.Type
}

// NewCatalog takes a zero value of each of the aggregate's events, in every version.
func NewCatalog(aggregate string, events ...Event) Catalog {
	c := Catalog{prefix: aggregate + ".", types: map[string]reflect.Type{}}
	for _, e := range events {
		c.types[e.EventType()] = reflect.TypeOf(e)
	}
	return c
}

// Covers reports whether a type of event is the aggregate's, known or not.
func (c Catalog) Covers(eventType string) bool { return strings.HasPrefix(eventType, c.prefix) }

// Decode returns an event's current version, or nil for an event of another
// aggregate. An unknown type of this aggregate is an error, so that nothing a
// newer release wrote is skipped.
func (c Catalog) Decode(eventType string, data []byte) (Event, error) {
	if !c.Covers(eventType) {
		return nil, nil
	}
	goType, known := c.types[eventType]
	if !known {
		return nil, fmt.Errorf("unknown event type %q: a newer release may have written it", eventType)
	}
	value := reflect.New(goType)
	if err := json.Unmarshal(data, value.Interface()); err != nil {
		return nil, fmt.Errorf("decode %s: %w", eventType, err)
	}
	e, _ := value.Elem().Interface().(Event)
	for old, ok := e.(Upcaster); ok; old, ok = e.(Upcaster) {
		e = old.Upcast()
	}
	return e, nil
}

// Types lists the names of the aggregate's events, in no order.
func (c Catalog) Types() []string { return slices.Collect(maps.Keys(c.types)) }

// ManifestV1 is the first field of a manifest: the JSON blob that holds what is
// too large for an event. It is written as 1. The first release wrote no
// version, which reads as 1. Any other version is refused rather than misread.
type ManifestV1 struct{}

// MarshalJSON implements json.Marshaler.
func (ManifestV1) MarshalJSON() ([]byte, error) { return []byte("1"), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (*ManifestV1) UnmarshalJSON(version []byte) error {
	if string(version) != "1" {
		return fmt.Errorf("unknown manifest version %s: a newer release may have written it", version)
	}
	return nil
}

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
// A released type never changes shape: add the next version beside it.
type Event interface {
	EventType() string
}

// Catalog lists the event types of one aggregate.
type Catalog struct {
	prefix string
	types  map[string]reflect.Type
}

// NewCatalog takes a zero value of each of the aggregate's events.
func NewCatalog(aggregate string, events ...Event) Catalog {
	c := Catalog{prefix: aggregate + ".", types: map[string]reflect.Type{}}
	for _, e := range events {
		c.types[e.EventType()] = reflect.TypeOf(e)
	}
	return c
}

// Covers reports whether a type of event is the aggregate's, known or not.
func (c Catalog) Covers(eventType string) bool { return strings.HasPrefix(eventType, c.prefix) }

// Decode returns nil for an event of another aggregate. An unknown type of
// this aggregate is an error, so that nothing a newer release wrote is skipped.
func (c Catalog) Decode(eventType string, data []byte) (Event, error) {
	if !c.Covers(eventType) {
		return nil, nil
	}
	shape, known := c.types[eventType]
	if !known {
		return nil, fmt.Errorf("unknown event type %q: a newer release may have written it", eventType)
	}
	value := reflect.New(shape)
	if err := json.Unmarshal(data, value.Interface()); err != nil {
		return nil, fmt.Errorf("decode %s: %w", eventType, err)
	}
	e, _ := value.Elem().Interface().(Event)
	return e, nil
}

// Types lists the names of the aggregate's events, in no order.
func (c Catalog) Types() []string { return slices.Collect(maps.Keys(c.types)) }

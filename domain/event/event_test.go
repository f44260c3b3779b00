package event_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/event"
)

type (
	creditedV1 struct{ Name string }
	creditedV2 struct{ Names string }
	credited   struct{ Names []string }
)

func (creditedV1) EventType() string { return "book.Credited.v1" }
func (creditedV2) EventType() string { return "book.Credited.v2" }
func (credited) EventType() string   { return "book.Credited.v3" }

func (e creditedV1) Upcast() event.Event { return creditedV2{Names: e.Name} }
func (e creditedV2) Upcast() event.Event { return credited{Names: strings.Split(e.Names, ",")} }

var books = event.NewCatalog("book", creditedV1{}, creditedV2{}, credited{})

func TestEveryVersionDecodesToTheCurrentOne(t *testing.T) {
	for eventType, data := range map[string]string{
		"book.Credited.v1": `{"Name":"Ada"}`, "book.Credited.v2": `{"Names":"Ada"}`, "book.Credited.v3": `{"Names":["Ada"]}`,
	} {
		e, err := books.Decode(eventType, []byte(data))
		require.NoError(t, err)
		assert.Equal(t, credited{Names: []string{"Ada"}}, e)
		assert.True(t, event.Is(eventType, credited{}))
	}
	assert.False(t, event.Is("book.CreditedAgain.v3", credited{}))
}

func TestANewerVersionIsRefusedAndAnotherAggregateIsSkipped(t *testing.T) {
	_, err := books.Decode("book.Credited.v4", []byte(`{}`))
	require.ErrorContains(t, err, `unknown event type "book.Credited.v4"`)
	e, err := books.Decode("bookshop.Opened.v1", []byte(`{}`))
	require.NoError(t, err)
	require.Nil(t, e)
}

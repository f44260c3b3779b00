package eventlog

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"
)

const maxStreamName = 2000 // bytes; an entry of a PostgreSQL index holds little more

// Validate refuses an append that one of the stores could not keep, so that any
// log can be moved to the other.
func Validate(stream string, events []Event) error {
	if stream == "" || len(stream) > maxStreamName || !isText(stream) {
		return fmt.Errorf("a stream's name is 1 to %d bytes of text", maxStreamName)
	}
	seen := make(map[uuid.UUID]bool, len(events))
	for _, e := range events {
		switch year := e.Time.UTC().Year(); {
		case e.ID == uuid.Nil || seen[e.ID]:
			return fmt.Errorf("event %s needs an id of its own", e.Type)
		case e.Type == "" || !isText(e.Type) || !isText(e.Actor) || !isText(e.Cause):
			return fmt.Errorf("event %s needs a type, and its type, actor and cause must be text", e.ID)
		case !json.Valid(e.Data) || !utf8.Valid(e.Data):
			return fmt.Errorf("the data of event %s is not JSON in UTF-8", e.Type)
		case year < 1 || year > 9999:
			return fmt.Errorf("event %s is dated in the year %d", e.Type, year)
		}
		seen[e.ID] = true
	}
	return nil
}

func isText(s string) bool { return utf8.ValidString(s) && !strings.Contains(s, "\x00") }

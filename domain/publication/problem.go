package publication

import (
	"fmt"

	"github.com/google/uuid"
)

// Problem is a reason to refuse an upload. Codes, types, messages and fields
// are those that CNX clients know.
type Problem struct {
	Code    int    `json:"code"`
	Type    string `json:"type"`
	Message string `json:"message"`
	// Work is the uploaded page or book at fault, if it is one.
	Work uuid.UUID `json:"work,omitzero"`
	// File is the place in the upload, if it is known.
	File   string         `json:"file,omitempty"`
	Fields map[string]any `json:"fields,omitempty"`
}

// In places the problem in a work and a file.
func (p Problem) In(work uuid.UUID, file string) Problem {
	p.Work, p.File = work, file
	return p
}

// NotAllowed says that the publisher may not publish under this id.
func NotAllowed(id uuid.UUID) Problem {
	return Problem{
		Code: 8, Type: "NotAllowed", Work: id,
		Message: fmt.Sprintf("Not allowed to publish '%s'.", id),
		Fields:  map[string]any{"uuid": id.String()},
	}
}

// InvalidMetadata says that a field has a value that cannot be published.
func InvalidMetadata(key string, value any, detail string) Problem {
	return Problem{
		Code: 12, Type: "InvalidMetadata",
		Message: fmt.Sprintf("Invalid value given for '%s': %v\n%s", key, value, detail),
		Fields:  map[string]any{"key": key, "value": value},
	}
}

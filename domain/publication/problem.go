package publication

import (
	"cmp"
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

// Withdrawn is NotAllowed for a work that was taken down.
func Withdrawn(id uuid.UUID) Problem {
	p := NotAllowed(id)
	p.Message += "\nA moderator withdrew it. Leave it out, or ask them to restore it."
	return p
}

// InvalidMetadata says that a field has a value that cannot be published.
func InvalidMetadata(key string, value any, detail string) Problem {
	return Problem{
		Code: 12, Type: "InvalidMetadata",
		Message: fmt.Sprintf("Invalid value given for '%s': %v\n%s", key, value, detail),
		Fields:  map[string]any{"key": key, "value": value},
	}
}

// MissingMetadata says that a required field is absent or empty.
func MissingMetadata(key string) Problem {
	return Problem{
		Code: 9, Type: "MissingRequiredMetadata",
		Message: fmt.Sprintf("Missing metadata for '%s'.", key),
		Fields:  map[string]any{"key": key},
	}
}

// InvalidLicense says that a work cannot be published under the licence at
// url, which is empty if the work names none.
func InvalidLicense(url string) Problem {
	var value any
	if url != "" {
		value = url
	}
	return Problem{
		Code: 10, Type: "InvalidLicense",
		Message: "Invalid license: " + cmp.Or(url, "None"),
		Fields:  map[string]any{"value": value},
	}
}

// InvalidRole says that a credited person is not an account here. Kind is the
// sort of id that the upload gave, and is empty if it gave none.
func InvalidRole(key, name, kind, id string) Problem {
	value := map[string]any{"name": name, "type": nil, "id": nil}
	if kind != "" {
		value["type"] = kind
	}
	if id != "" {
		value["id"] = id
	}
	return Problem{
		Code: 11, Type: "InvalidRole",
		Message: fmt.Sprintf("Invalid role for '%s': {'name': '%s', 'type': '%s', 'id': '%s'}", key, name, kind, id),
		Fields:  map[string]any{"key": key, "value": value},
	}
}

// ErasedPerson is InvalidRole for a credited user who can no longer accept.
func ErasedPerson(user string) Problem {
	return Problem{
		Code: 11, Type: "InvalidRole", Message: fmt.Sprintf("The account of '%s' was erased before they accepted.", user),
		Fields: map[string]any{"key": "erased", "value": map[string]any{"name": user, "type": "cnx-id", "id": user}},
	}
}

// InvalidReference says that a link or a file reference leads nowhere.
func InvalidReference(xpath, value string) Problem {
	return Problem{
		Code: 20, Type: "InvalidReference",
		Message: fmt.Sprintf("Invalid reference at '%s'.", xpath),
		Fields:  map[string]any{"xpath": xpath, "value": value},
	}
}

// InvalidPointer says that a book points to something that it cannot hold.
func InvalidPointer(target string, exists, isPage bool) Problem {
	return Problem{
		Code: 21, Type: "InvalidDocumentPointer",
		Message: "Invalid document pointer: " + target,
		Fields:  map[string]any{"ident_hash": target, "exists": exists, "is_document": isPage},
	}
}

// ResourceTooLarge says that a file has more than limit bytes.
func ResourceTooLarge(filename string, limit int64) Problem {
	mebibytes := float64(limit) / (1 << 20)
	return Problem{
		Code: 22, Type: "ResourceFileExceededLimitError",
		Message: fmt.Sprintf("Resource files cannot be bigger than %gMB (%s)", mebibytes, filename),
		Fields:  map[string]any{"size_limit": mebibytes, "filename": filename},
	}
}

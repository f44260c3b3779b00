// Package ident holds the identifiers of books and pages: UUIDs, short ids
// and versions.
package ident

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// ErrMalformed is returned for text that is no id or no version.
var ErrMalformed = errors.New("malformed identifier")

const (
	shortLength = 8
	uuidLength  = 36
)

// Version is "3" for a page and "2.1" for a book. The zero value is no version.
type Version struct{ Major, Minor int }

// ParseVersion accepts only the spelling that String gives, because versions
// match as text: "07" is not version 7.
func ParseVersion(text string) (Version, error) {
	major, minor, _ := strings.Cut(text, ".")
	v := Version{Major: number(major), Minor: number(minor)}
	if v.Major < 1 || v.String() != text {
		return Version{}, fmt.Errorf("%w: version %q", ErrMalformed, text)
	}
	return v, nil
}

func number(text string) int {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0
	}
	return int(n)
}

// IsZero reports whether no version is named.
func (v Version) IsZero() bool { return v == Version{} }

// Compare orders versions by number, so 10 follows 9.
func (v Version) Compare(other Version) int {
	return cmp.Or(cmp.Compare(v.Major, other.Major), cmp.Compare(v.Minor, other.Minor))
}

func (v Version) String() string {
	switch {
	case v.IsZero():
		return ""
	case v.Minor == 0:
		return strconv.Itoa(v.Major)
	}
	return strconv.Itoa(v.Major) + "." + strconv.Itoa(v.Minor)
}

// MarshalText implements encoding.TextMarshaler.
func (v Version) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (v *Version) UnmarshalText(text []byte) (err error) {
	*v = Version{}
	if len(text) > 0 {
		*v, err = ParseVersion(string(text))
	}
	return err
}

// Ident names one version of a book or page, written "uuid@version".
// With a zero Version it names the work as a whole.
type Ident struct {
	UUID    uuid.UUID
	Version Version
}

// Parse reads "uuid" or "uuid@version".
func Parse(text string) (Ident, error) {
	ref, err := ParseRef(text)
	if err == nil && ref.Short != "" {
		err = fmt.Errorf("%w: %q is not a full uuid", ErrMalformed, text)
	}
	return Ident{UUID: ref.UUID, Version: ref.Version}, err
}

func (i Ident) String() string { return withVersion(i.UUID.String(), i.Version) }

// Short is the ident with its short id in place of the UUID.
func (i Ident) Short() string { return withVersion(Short(i.UUID), i.Version) }

// MarshalText implements encoding.TextMarshaler.
func (i Ident) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (i *Ident) UnmarshalText(text []byte) (err error) {
	*i, err = Parse(string(text))
	return err
}

func withVersion(id string, v Version) string {
	if v.IsZero() {
		return id
	}
	return id + "@" + v.String()
}

// Ref is an ident as a reader may write it: a UUID or a short id, with or
// without a version.
type Ref struct {
	UUID    uuid.UUID
	Short   string // set in place of UUID
	Version Version
}

// ParseRef reads "id" or "id@version", where id is a UUID or a short id.
func ParseRef(text string) (ref Ref, err error) {
	id, version, versioned := strings.Cut(text, "@")
	if versioned {
		if ref.Version, err = ParseVersion(version); err != nil {
			return Ref{}, err
		}
	}
	if isShort(id) {
		ref.Short = id
		return ref, nil
	}
	if ref.UUID, err = ParseUUID(id); err != nil {
		return Ref{}, err
	}
	return ref, nil
}

// Names reports whether the reference is to id, whatever the version.
func (r Ref) Names(id uuid.UUID) bool {
	if r.Short != "" {
		return r.Short == Short(id)
	}
	return r.UUID == id
}

// ParseUUID accepts only the hyphenated form, in either letter case.
func ParseUUID(text string) (uuid.UUID, error) {
	id, err := uuid.Parse(text)
	if err != nil || len(text) != uuidLength {
		return uuid.Nil, fmt.Errorf("%w: %q is not a uuid", ErrMalformed, text)
	}
	return id, nil
}

func isShort(text string) bool {
	if len(text) != shortLength {
		return false
	}
	decoded, err := base64.RawURLEncoding.DecodeString(text)
	return err == nil && len(decoded) == 6
}

// Short is the first eight characters of the UUID's URL-safe base64.
func Short(id uuid.UUID) string { return base64.RawURLEncoding.EncodeToString(id[:6]) }

// Child derives the id of a chapter or composite page from its container's id
// and its title or key, so that it is the same in every version.
func Child(parent uuid.UUID, key string) uuid.UUID { return uuid.NewSHA1(parent, []byte(key)) }

// FreeChild is Child for siblings that may share a key. The first keeps its
// id and later ones are numbered. It adds its result to taken.
func FreeChild(parent uuid.UUID, key string, taken map[uuid.UUID]bool) uuid.UUID {
	id := Child(parent, key)
	for n := 2; taken[id]; n++ {
		id = Child(parent, key+"\n"+strconv.Itoa(n))
	}
	taken[id] = true
	return id
}

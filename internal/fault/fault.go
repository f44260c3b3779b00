// Package fault marks the errors whose message is meant for the caller.
// Any other error is the server's own, and its detail stays in the log.
package fault

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"syscall"
)

// Kind says what sort of mistake or condition an error reports.
type Kind int

// The kinds.
const (
	Internal       Kind = iota
	Invalid             // the input is malformed
	Forbidden           // the caller lacks a right
	NotFound            // there is no such thing
	Gone                // it was withdrawn
	Conflict            // its present state does not allow this
	TooLarge            // a limit was exceeded
	Unavailable         // trying again later may work
	Unauthorized        // authentication is required
	TooMany             // the caller is rate limited
	NotImplemented      // it is valid, but this server cannot do it
	NotAcceptable       // it comes in no format that the caller takes
	Stale               // it has changed since the caller read it
	Unprocessable       // the input is well-formed, and cannot be acted on
	Unsupported         // the body is in a form that is not taken
	Full                // the storage is full
)

// Error is an error whose message may be shown to the caller.
type Error struct {
	Kind Kind
	err  error
}

// maxQuoted keeps a message from quoting a huge value, which would multiply its cost in memory.
const maxQuoted = 16 << 10

// New formats an error as fmt.Errorf does, %w included, but truncates very long strings.
func New(kind Kind, format string, args ...any) error {
	for i, arg := range args {
		if text := reflect.ValueOf(arg); text.Kind() == reflect.String && text.Len() > maxQuoted {
			args[i] = strings.ToValidUTF8(text.String()[:maxQuoted], "") + "…"
		}
	}
	return &Error{Kind: kind, err: fmt.Errorf(format, args...)}
}

// List joins items as a sentence does: "a, b and c", or "a, b or c".
func List[T ~string](items []T, conjunction string) string {
	var text strings.Builder
	for i, item := range items {
		if i > 0 && i == len(items)-1 {
			text.WriteString(" " + conjunction + " ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(string(item))
	}
	return text.String()
}

func (e *Error) Error() string { return e.err.Error() }
func (e *Error) Unwrap() error { return e.err }

// KindOf returns the kind of the outermost Error in err's chain, or Internal.
// An outage anywhere in the chain takes precedence.
func KindOf(err error) Kind {
	if outage := OutageOf(err); outage != nil {
		return outage.Kind
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return Internal
}

// Is reports whether err is an Error of this kind.
func Is(err error, kind Kind) bool { return err != nil && KindOf(err) == kind }

// Outage is a transient failure of something that the server depends on. It
// says nothing about the input, however it is wrapped afterwards, so work that
// meets one is retried, not rejected.
type Outage struct {
	Kind Kind // Unavailable or Full
	// Notice is for the caller. The cause, which may name hosts and paths, is for the log.
	Notice string
	Cause  error
}

func (o *Outage) Error() string { return o.Notice + " (" + o.Cause.Error() + ")" }
func (o *Outage) Unwrap() error { return o.Cause }

// Unreachable marks the failure of a thing such as "The blob store".
func Unreachable(thing string, cause error) *Outage {
	return &Outage{Kind: Unavailable, Notice: thing + " cannot be reached. Try again later.", Cause: cause}
}

// OutOfSpace marks a write for which a thing such as "The database's disk" had no space.
func OutOfSpace(thing string, cause error) *Outage {
	return &Outage{Kind: Full, Notice: thing + isFull, Cause: cause}
}

const isFull = " is full. Try again once there is room."

// OutageFromNotice rebuilds an outage from the Notice that another process recorded.
func OutageFromNotice(notice string, cause error) *Outage {
	if thing, full := strings.CutSuffix(notice, isFull); full {
		return OutOfSpace(thing, cause)
	}
	return &Outage{Kind: Unavailable, Notice: notice, Cause: cause}
}

// OutageOf finds the outage in err's chain, or returns nil. A full disk needs no marking.
func OutageOf(err error) *Outage {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return OutOfSpace("The server's disk", err)
	}
	outage, _ := errors.AsType[*Outage](err)
	return outage
}

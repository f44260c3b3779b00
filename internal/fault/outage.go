package fault

import (
	"errors"
	"strings"
	"syscall"
)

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

// OutOfRoom marks a write for which a thing such as "The database's disk" had no space.
func OutOfRoom(thing string, cause error) *Outage {
	return &Outage{Kind: Full, Notice: thing + isFull, Cause: cause}
}

const isFull = " is full. Try again once there is room."

// Noticed rebuilds an outage from the Notice that another process recorded.
func Noticed(notice string, cause error) *Outage {
	if thing, full := strings.CutSuffix(notice, isFull); full {
		return OutOfRoom(thing, cause)
	}
	return &Outage{Kind: Unavailable, Notice: notice, Cause: cause}
}

// OutageOf finds the outage in err's chain, or returns nil. A full disk needs no marking.
func OutageOf(err error) *Outage {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return OutOfRoom("The server's disk", err)
	}
	outage, _ := errors.AsType[*Outage](err)
	return outage
}

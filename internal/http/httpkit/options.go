package httpkit

// Option is a flag that says what a route needs from the router and its middleware.
type Option uint

// The options.
const (
	// StreamsBody marks a route that writes its body to disk, so admission reserves no memory for it.
	StreamsBody Option = 1 << iota
	// SkipsQueue bypasses admission, so that overload can be observed and is not taken for a crash.
	SkipsQueue
	// Writes marks a GET that changes state, and so honours an Idempotency-Key.
	Writes
	// ChangesLogin marks a route that issues or revokes a credential. Its caller
	// differs between attempts, so its Idempotency-Key is not scoped to a user.
	ChangesLogin
	// NotResumable marks a write that leaves no event or saved result. A retry
	// of an interrupted attempt is refused, since the write could happen twice.
	NotResumable
	// LeavesReads marks a PUT whose path was a slug first. The slug is not reserved: a GET goes on to the catch-all patterns.
	LeavesReads
)

// Has reports whether option is set in o.
func (o Option) Has(option Option) bool { return o&option != 0 }

// endpoint is one method of a route.
type endpoint struct {
	handler Handler
	options Option
}

func newEndpoint(h Handler, options []Option) endpoint {
	e := endpoint{handler: h}
	for _, option := range options {
		e.options |= option
	}
	return e
}

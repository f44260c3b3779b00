package httpkit

import (
	"context"
	"net/http"

	"pressmark/internal/fault"
)

// BasicChallenge is the WWW-Authenticate header that asks for a password.
const BasicChallenge = `Basic realm="Library", charset="UTF-8"`

// Guard refuses a request whose caller lacks a right.
type Guard func(context.Context) error

// Only runs h for the requests that guard allows.
func Only(h Handler, guard Guard) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := guard(r.Context()); err != nil {
			return err
		}
		return h(w, r)
	}
}

// Bearer is for protocols that answer 401 to a wrong credential. With a guard,
// it is Only, and also answers 401 to a missing credential.
func Bearer(h Handler, guards ...Guard) Handler {
	for _, guard := range guards {
		h = Only(h, guard)
	}
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		switch known := IdentityOf(r.Context()).Known(); {
		case !known && CredentialInHeader(r):
			err = fault.New(fault.Unauthorized, "The token or key is not valid, or has expired.")
		case !known && len(guards) > 0:
			err = fault.New(fault.Unauthorized, "This needs a token or key in the Authorization header.")
		default:
			err = h(w, r)
		}
		if fault.Is(err, fault.Unauthorized) {
			w.Header().Set("WWW-Authenticate", "Bearer")
		}
		return err
	}
}

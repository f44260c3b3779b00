package httpkit

import (
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/fault"
)

// BasicChallenge is the WWW-Authenticate header that asks for a password.
const BasicChallenge = `Basic realm="Library", charset="UTF-8"`

// Require refuses a caller who is in none of the groups. With no groups, any
// known caller will do.
func Require(r *http.Request, groups ...access.Group) error {
	caller := CallerOf(r.Context())
	switch {
	case !caller.Known():
		return fault.New(fault.Forbidden, "This needs a valid API key in the x-api-key header, or a login.")
	case len(groups) > 0 && !caller.In(groups...):
		return fault.New(fault.Forbidden, "This needs a credential in one of the groups %v.", groups)
	}
	return nil
}

// Only wraps a handler in Require.
func Only(h Handler, groups ...access.Group) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := Require(r, groups...); err != nil {
			return err
		}
		return h(w, r)
	}
}

// Bearer is Only for protocols that answer 401 to a credential that is wrong,
// or missing where groups are named. With no groups, strangers pass.
func Bearer(h Handler, groups ...access.Group) Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		switch known := CallerOf(r.Context()).Known(); {
		case !known && CredentialInHeader(r):
			err = fault.New(fault.Unauthorized, "The token or key is not valid, or has expired.")
		case !known && len(groups) > 0:
			err = fault.New(fault.Unauthorized, "This needs a token or key in the Authorization header.")
		case len(groups) > 0:
			err = Only(h, groups...)(w, r)
		default:
			err = h(w, r)
		}
		if fault.Is(err, fault.Unauthorized) {
			w.Header().Set("WWW-Authenticate", "Bearer")
		}
		return err
	}
}

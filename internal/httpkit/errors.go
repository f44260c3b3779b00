package httpkit

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"pressmark/internal/fault"
)

// Redirect is returned as an error by code that finds a better address.
type Redirect struct {
	Status       int
	Location     string
	CacheControl string // empty for a redirect that is not to be kept
}

func (r Redirect) Error() string { return "moved to " + r.Location }

var statuses = map[fault.Kind]int{
	fault.Invalid:       http.StatusBadRequest,
	fault.Unauthorized:  http.StatusUnauthorized,
	fault.Forbidden:     http.StatusForbidden,
	fault.NotFound:      http.StatusNotFound,
	fault.NotAcceptable: http.StatusNotAcceptable,
	fault.Conflict:      http.StatusConflict,
	fault.Gone:          http.StatusGone,
	fault.TooLarge:      http.StatusRequestEntityTooLarge,
	fault.Stale:         http.StatusPreconditionFailed,
	fault.Unprocessable: http.StatusUnprocessableEntity,
	fault.Unsupported:   http.StatusUnsupportedMediaType,
	fault.TooMany:       http.StatusTooManyRequests,
	fault.Unable:        http.StatusNotImplemented,
	fault.Unavailable:   http.StatusServiceUnavailable,
}

// Status is the HTTP status of an error, and whether its text is for the caller.
func Status(err error) (status int, public bool) {
	if status, known := statuses[fault.KindOf(err)]; known {
		return status, true
	}
	return http.StatusInternalServerError, false
}

func (rt *Router) fail(w http.ResponseWriter, r *http.Request, err error) {
	if redirect, ok := errors.AsType[Redirect](err); ok {
		redirect.send(w)
		return
	}
	w.Header().Set("Cache-Control", noStore)
	status, public := Status(err)
	if public {
		http.Error(w, err.Error(), status)
		return
	}
	if !errors.Is(r.Context().Err(), context.Canceled) {
		rt.logger.Error("request failed", "request", RequestID(r.Context()), "method", r.Method, "path", r.URL.Path, "error", err)
	}
	http.Error(w, fmt.Sprintf("The server failed. Its log has the cause under request %s.", RequestID(r.Context())), status)
}

func (r Redirect) send(w http.ResponseWriter) {
	if r.CacheControl != "" {
		w.Header().Set("Cache-Control", r.CacheControl)
	}
	w.Header().Set("Location", r.Location)
	w.WriteHeader(r.Status)
}

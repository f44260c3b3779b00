package httpkit

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"pressmark/internal/fault"
	"pressmark/internal/postgres"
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
	fault.Full:          http.StatusInsufficientStorage,
}

// Status is the HTTP status of an error, and whether its text is for the caller.
// That of an outage is not: the router logs it and sends its notice.
func Status(err error) (status int, public bool) {
	if outage := postgres.Outage(err); outage != nil {
		return statuses[outage.Kind], false
	}
	if status, known := statuses[fault.KindOf(err)]; known {
		return status, true
	}
	return http.StatusInternalServerError, false
}

// ErrorPage shows a person what went wrong. If it fails, it must have sent nothing.
type ErrorPage func(w http.ResponseWriter, r *http.Request, status int, message string) error

// Explain sets what browsers get for an unknown address or a failure. Call it
// before adding any route.
func (rt *Router) Explain(page ErrorPage) { rt.explain = page }

func (rt *Router) tell(w http.ResponseWriter, r *http.Request, status int, message string) {
	if rt.explain == nil || Negotiate(r) != Page || rt.explain(w, r, status, message) != nil {
		http.Error(w, message, status)
	}
}

func (rt *Router) notFound(w http.ResponseWriter, r *http.Request) {
	if Negotiate(r) == Page {
		e := exchangeOf(w)
		defer e.leave()
		r, _ = rt.receive(e, r) // only to name the user; without one the answer is the same
	}
	rt.tell(w, r, http.StatusNotFound, "Nothing is served at this address.")
}

func (rt *Router) fail(w http.ResponseWriter, r *http.Request, err error) {
	if redirect, ok := errors.AsType[Redirect](err); ok {
		redirect.send(w)
		return
	}
	forgetBody(w.Header())
	status, public := Status(err)
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	if public && status >= http.StatusInternalServerError {
		rt.tell(w, r, status, err.Error())
		return
	}
	if public {
		http.Error(w, err.Error(), status)
		return
	}
	if !errors.Is(r.Context().Err(), context.Canceled) {
		rt.logger.Error("request failed", "request", RequestID(r.Context()), "method", r.Method, "path", loggedPath(r), "error", err)
	}
	notice := "The server failed."
	if outage := postgres.Outage(err); outage != nil {
		notice = outage.Notice
	}
	rt.tell(w, r, status, fmt.Sprintf("%s The server's log has the cause under request %s.", notice, RequestID(r.Context())))
}

func (r Redirect) send(w http.ResponseWriter) {
	if r.CacheControl != "" {
		w.Header().Set("Cache-Control", r.CacheControl)
	}
	w.Header().Set("Location", r.Location)
	w.WriteHeader(r.Status)
}

// forgetBody drops what a handler said of the body that it then could not send.
func forgetBody(h http.Header) {
	h.Set("Cache-Control", noStore)
	h.Del("Content-Disposition")
	h.Del("ETag")
}

// UnlessRefused drops an error that says only that the caller gets no such thing.
func UnlessRefused(err error) error {
	if status, _ := Status(err); status < http.StatusInternalServerError {
		return nil
	}
	return err
}

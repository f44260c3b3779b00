package httpkit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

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
	fault.Invalid:        http.StatusBadRequest,
	fault.Unauthorized:   http.StatusUnauthorized,
	fault.Forbidden:      http.StatusForbidden,
	fault.NotFound:       http.StatusNotFound,
	fault.NotAcceptable:  http.StatusNotAcceptable,
	fault.Conflict:       http.StatusConflict,
	fault.Gone:           http.StatusGone,
	fault.TooLarge:       http.StatusRequestEntityTooLarge,
	fault.Stale:          http.StatusPreconditionFailed,
	fault.Unprocessable:  http.StatusUnprocessableEntity,
	fault.Unsupported:    http.StatusUnsupportedMediaType,
	fault.TooMany:        http.StatusTooManyRequests,
	fault.NotImplemented: http.StatusNotImplemented,
	fault.Unavailable:    http.StatusServiceUnavailable,
	fault.Full:           http.StatusInsufficientStorage,
}

// Status is the HTTP status of an error, and whether its text is for the caller.
// An outage's text is not: the router logs it and sends the outage's notice.
func Status(err error) (status int, public bool) {
	if outage := fault.OutageOf(err); outage != nil {
		return statuses[outage.Kind], false
	}
	if status, known := statuses[fault.KindOf(err)]; known {
		return status, true
	}
	return http.StatusInternalServerError, false
}

// ErrorPage shows a person what went wrong. If it fails, it must have sent nothing.
type ErrorPage func(w http.ResponseWriter, r *http.Request, status int, message string) error

func (rt *Router) sendError(w http.ResponseWriter, r *http.Request, status int, message string) {
	if rt.ErrorPage == nil || Negotiate(r) != Page || rt.ErrorPage(w, r, status, message) != nil {
		http.Error(w, message, status)
	}
}

func (rt *Router) notFound(w http.ResponseWriter, r *http.Request) {
	if Negotiate(r) == Page {
		e := exchangeOf(w)
		defer e.releaseSlot()
		r, _ = rt.admitAndAuthenticate(e, r, 0) // only to name the user; without one the answer is the same
	}
	rt.sendError(w, r, http.StatusNotFound, "Nothing is served at this address.")
}

func (rt *Router) fail(w http.ResponseWriter, r *http.Request, err error) {
	if redirect, ok := errors.AsType[Redirect](err); ok {
		redirect.send(w)
		return
	}
	if rt.MarkOutage != nil {
		err = rt.MarkOutage(err)
	}
	resetHeaders(w.Header())
	status, public := Status(err)
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	if public && status >= http.StatusInternalServerError {
		rt.sendError(w, r, status, err.Error())
		return
	}
	if public {
		http.Error(w, err.Error(), status)
		return
	}
	if !errors.Is(r.Context().Err(), context.Canceled) {
		rt.Logger.Error("request failed", "request", RequestID(r.Context()), "method", r.Method, "path", requestOf(r.Context()).path, "error", err)
	}
	notice := "The server failed."
	if outage := fault.OutageOf(err); outage != nil {
		notice = outage.Notice
	}
	rt.sendError(w, r, status, fmt.Sprintf("%s The server's log has the cause under request %s.", notice, RequestID(r.Context())))
}

func (r Redirect) send(w http.ResponseWriter) {
	if r.CacheControl != "" {
		w.Header().Set("Cache-Control", r.CacheControl)
	}
	w.Header().Set("Location", r.Location)
	w.WriteHeader(r.Status)
}

// resetHeaders drops the headers of a body that the handler then could not send.
func resetHeaders(h http.Header) {
	h.Set("Cache-Control", noStore)
	h.Del("Content-Disposition")
	h.Del("ETag")
}

// UnlessRefused drops a client error, such as not found or forbidden, and keeps a server error.
func UnlessRefused(err error) error {
	if status, _ := Status(err); status < http.StatusInternalServerError {
		return nil
	}
	return err
}

// Problems answers the errors that are meant for the caller as problem details.
func Problems(h Handler) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := h(w, r)
		status, public := Status(err)
		if !public {
			return err
		}
		resetHeaders(w.Header())
		if status == http.StatusServiceUnavailable {
			w.Header().Set("Retry-After", "1")
		}
		w.Header().Set("Content-Type", "application/problem+json; charset=utf-8")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(map[string]any{ // a client that left needs no answer
			"type": statusSection(status), "title": err.Error(), "status": status, "detail": http.StatusText(status),
			"instance": "help/restful/problem-instances-" + strings.ReplaceAll(strings.ToLower(http.StatusText(status)), " ", "-"),
		})
		return nil
	}
}

// statusSection links a status to its place in RFC 2616, or to its class if it is newer.
func statusSection(status int) string {
	const lastDefined = 17
	link := fmt.Sprintf("http://www.w3.org/Protocols/rfc2616/rfc2616-sec10.html#sec10.%d", status/100)
	if status%100 > lastDefined {
		return link
	}
	return fmt.Sprintf("%s.%d", link, status%100+1)
}

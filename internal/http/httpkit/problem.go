package httpkit

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
)

// Problems answers the errors that are meant for the caller as problem details.
func Problems(h Handler) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := h(w, r)
		status, public := Status(err)
		if !public {
			return err
		}
		resetHeaders(w.Header())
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

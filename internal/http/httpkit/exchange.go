package httpkit

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/internal/http/traffic"
)

// Exchange is a request and its reply, as far as logs and metrics may know them.
type Exchange struct {
	http.ResponseWriter
	ID, Method string
	// Route is the pattern that matched. Path holds no secret, and no query, which may.
	Route, Path string
	User        string
	Status      int
	Bytes       int64
	Took        time.Duration

	place         *traffic.Place
	releaseMemory func()
}

// Observe gives each request an id, and reports it once it is answered or aborted.
func Observe(next http.Handler, report func(*Exchange)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began, e := time.Now(), &Exchange{ResponseWriter: w, ID: uuid.NewString(), Method: r.Method}
		w.Header()["X-Request-Id"] = []string{e.ID}
		ending := http.StatusInternalServerError // unless it returns
		defer func() {
			e.startReply(ending)
			e.Took = time.Since(began)
			report(e)
		}()
		next.ServeHTTP(e, r)
		ending = http.StatusOK
	})
}

// exchangeOf makes a new one if the router is not wrapped by Observe.
func exchangeOf(w http.ResponseWriter) *Exchange {
	if e, ok := w.(*Exchange); ok {
		return e
	}
	return &Exchange{ResponseWriter: w, ID: uuid.NewString()}
}

// name records what answers the request, and masks a token in its path. It goes by
// the path and not by a route's option, since a mistyped path may match another route.
func (e *Exchange) name(r *http.Request, pattern string) {
	e.Route, e.Path = pattern, r.URL.Path
	if before, _, found := strings.Cut(e.Path, "token/"); found {
		e.Path = before + "token/-"
	} else if strings.Contains(pattern, "{token") {
		e.Path = pattern
	}
}

// startReply records the status and frees the slot, so that a long download or a live feed holds none.
func (e *Exchange) startReply(status int) {
	e.Status = cmp.Or(e.Status, status)
	e.releaseSlot()
}

func (e *Exchange) releaseSlot() {
	if e.releaseMemory != nil {
		e.releaseMemory()
		e.releaseMemory = nil
	}
	e.place.Release()
}

// WriteHeader notes the status.
func (e *Exchange) WriteHeader(status int) {
	e.startReply(status)
	e.ResponseWriter.WriteHeader(status)
}

func (e *Exchange) Write(data []byte) (int, error) {
	e.startReply(http.StatusOK)
	n, err := e.ResponseWriter.Write(data)
	e.Bytes += int64(n)
	return n, err
}

// Unwrap lets an http.ResponseController reach the connection.
func (e *Exchange) Unwrap() http.ResponseWriter { return e.ResponseWriter }

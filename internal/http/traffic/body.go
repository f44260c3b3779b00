package traffic

import (
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"pressmark/internal/fault"
)

// Pace aborts the requests whose bodies stall or arrive too slowly.
func (l Limits) Pace(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ContentLength != 0 {
			body := &pacedBody{ReadCloser: r.Body, conn: http.NewResponseController(w), timeout: l.Timeout}
			body.setDeadline(time.Now()) // net/http reads what a handler leaves
			paced := *r                  // net/http looks at the type of its own request's body
			paced.Body, r = body, &paced
		}
		next.ServeHTTP(w, r)
	})
}

// pacedBody counts only the time for which the server waits, not that in which it works.
type pacedBody struct {
	io.ReadCloser
	conn            *http.ResponseController
	timeout, waited time.Duration
	progress        int
	end             error
}

func (b *pacedBody) setDeadline(now time.Time) {
	_ = b.conn.SetReadDeadline(now.Add(b.timeout - b.waited)) // on a closed connection the read fails anyway
}

func (b *pacedBody) Read(into []byte) (n int, err error) {
	if b.end != nil { // a deadline after the end would cancel the request
		return 0, b.end
	}
	began := time.Now()
	b.setDeadline(began)
	n, b.end = b.ReadCloser.Read(into)
	if errors.Is(b.end, os.ErrDeadlineExceeded) {
		b.end = fault.New(fault.Invalid, "less than %d bytes of the body came within %s (--client-timeout)", minProgress, b.timeout)
	}
	b.waited += time.Since(began)
	if b.progress += n; b.progress >= minProgress {
		b.progress, b.waited = 0, 0
	}
	return n, b.end
}

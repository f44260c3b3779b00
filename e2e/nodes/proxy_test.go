package nodes_test

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"

	"pressmark/internal/testkit/s3test"
)

// bucketProxy is a proxy between each node and the bucket. It blocks downloads, to
// catch a node in the middle of its work.
type bucketProxy struct {
	held chan int // the node of each download that is held up

	mu     sync.Mutex
	suffix string
	opened chan struct{} // nil while nothing is held up
}

func newGate() *bucketProxy { return &bucketProxy{held: make(chan int, 1000)} }

// hold blocks the blobs whose hash has this suffix.
func (g *bucketProxy) hold(suffix string) (release func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	opened := make(chan struct{})
	g.suffix, g.opened = suffix, opened
	return func() { close(opened) }
}

// before returns the bucket as one node is to see it.
func (g *bucketProxy) before(t *testing.T, bucket s3test.Bucket, node int) s3test.Bucket {
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: bucket.Host})
	forward.ErrorLog = log.New(io.Discard, "", 0)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		g.await(r, node)
		forward.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	bucket.Host = server.Listener.Addr().String()
	return bucket
}

func (g *bucketProxy) await(r *http.Request, node int) {
	g.mu.Lock()
	suffix, opened := g.suffix, g.opened
	g.mu.Unlock()
	if opened == nil || r.Method != http.MethodGet || !strings.HasSuffix(r.URL.Path, suffix) {
		return
	}
	select {
	case g.held <- node:
	default:
	}
	select {
	case <-opened:
	case <-r.Context().Done():
	}
}

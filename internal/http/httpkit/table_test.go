package httpkit

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAFixedPathWinsAndThenTheFirstPattern(t *testing.T) {
	says := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, text) }
	}
	routes := newTable(says("nothing"))
	for _, pattern := range []string{"/a/x", "/{any}/x", "/b/x", "/b/{any}", "/{any}/y", "/a/y", "/d/{any}", "/", "/c{slash:/?}"} {
		routes.add(pattern, says(pattern))
	}
	for path, want := range map[string]string{
		"/a/x": "/a/x", "/b/x": "/b/x", "/z/x": "/{any}/x", "/b/y": "/b/{any}", "/a/y": "/a/y", "/d/x": "/{any}/x",
		"/": "/", "/c": "/c{slash:/?}", "/c/": "/c{slash:/?}", "/a/z": "nothing", "/a%2Fx": "nothing",
	} {
		reply := httptest.NewRecorder()
		routes.ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		require.Equal(t, want, reply.Body.String(), path)
	}
}

package httpkit_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func TestAnEntityIsSentOnceAndPackedIfWanted(t *testing.T) {
	entity := httpkit.NewEntity("text/plain", bytes.Repeat([]byte("tide "), 1000))
	send := func(name, value string) *httptest.ResponseRecorder {
		r, reply := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
		r.Header.Set(name, value)
		entity.Send(reply, r)
		return reply
	}
	for accepted, want := range map[string]string{"br, gzip": "gzip", "GZIP; q=0.5": "gzip", "gzip;q=0.0": "", "br": ""} {
		require.Equal(t, want, send("Accept-Encoding", accepted).Header().Get("Content-Encoding"), accepted)
	}
	plain, packed := send("Accept-Encoding", "").Header().Get("ETag"), send("Accept-Encoding", "gzip").Header().Get("ETag")
	for known, want := range map[string]int{plain: 304, packed: 304, `"other", W/` + plain: 304, "*": 304, `"other"`: 200, `"x` + plain[1:]: 200} {
		require.Equal(t, want, send("If-None-Match", known).Code, known)
	}
}

func TestAnErrorIsNotSavedAsTheFileThatFailed(t *testing.T) {
	router := httpkit.NewRouter(httpkit.Config{Logger: slog.New(slog.DiscardHandler)})
	download := func(w http.ResponseWriter, _ *http.Request) error {
		w.Header().Set("Content-Disposition", "attachment; filename=book.epub")
		w.Header().Set("ETag", `"book"`)
		return fault.New(fault.Gone, "It was purged.")
	}
	for path, handler := range map[string]httpkit.Handler{"/plain": download, "/problem": httpkit.Problems(download)} {
		router.Get(path, handler)
		reply := httptest.NewRecorder()
		router.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, path, nil))
		require.Equal(t, http.StatusGone, reply.Code)
		require.Empty(t, reply.Header().Get("Content-Disposition")+reply.Header().Get("ETag"), path)
	}
}

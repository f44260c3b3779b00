package httpkit

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestARouteKeepsItsSlugFromACatchAllAndItsCache(t *testing.T) {
	says := func(text string) Handler {
		return func(w http.ResponseWriter, _ *http.Request) error { _, err := io.WriteString(w, text); return err }
	}
	const slugs = "/works/{id}/{slug:.*}"
	router := NewRouter(Config{})
	router.Get(slugs, says("work"))
	router.Post(slugs, says("posted"))
	router.Cache(slugs, func(w http.ResponseWriter, r *http.Request) bool {
		return r.URL.Query().Has("cached") && !router.Reserved(slugs, path.Base(r.URL.Path)) && says("cache")(w, r) == nil
	})
	router.Get("/works/{id}/roles", says("roles"))
	router.Get("/users/{id}/keys", says("keys"))

	for request, want := range map[[2]string]string{
		{http.MethodGet, "/works/1/a/title"}:       "work",
		{http.MethodGet, "/works/1/roles"}:         "roles",
		{http.MethodGet, "/works/1/roles?cached"}:  "roles",
		{http.MethodGet, "/works/1/keys?cached"}:   "cache",
		{http.MethodGet, "/users/1/keys?cached"}:   "keys",
		{http.MethodPost, "/works/1/title?cached"}: "posted",
	} {
		reply := httptest.NewRecorder()
		router.ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), request[0], request[1], nil))
		require.Equal(t, want, reply.Body.String(), request)
	}
}

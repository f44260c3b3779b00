// Package openapi describes every route. The folder apis has an OpenAPI 3.1
// file for each API, and /openapi.json is those files merged into one.
package openapi

import (
	"embed"
	"net/http"
	"sync"
	"time"

	"pressmark/internal/http/httpkit"
)

//go:embed apis
var files embed.FS

// apis names the files, in the order in which the document lists them.
var apis = []string{
	"accounts", "publishing", "archive", "catalog", "springs", "iiif",
	"dictionaries", "library", "opds", "everything", "operations", "pages",
}

// The files are parsed at the first request, as most processes never get one.
var document = sync.OnceValues(func() ([]byte, error) { return merge(files, apis) })

// Document is the merged description as JSON. The caller must not change it.
func Document() ([]byte, error) { return document() }

// Server serves the description.
type Server struct{ Site httpkit.Site }

// Register adds the route.
func (s Server) Register(r *httpkit.Router) {
	entity := sync.OnceValues(func() (*httpkit.Entity, error) {
		body, err := document()
		return httpkit.NewEntity("application/json", body), err
	})
	r.Get("/openapi.json", func(w http.ResponseWriter, r *http.Request) error {
		e, err := entity()
		if err == nil {
			s.Site.Cache(w, true, time.Minute)
			e.Send(w, r)
		}
		return err
	})
}

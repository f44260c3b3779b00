package openapi

import (
	"net/http"
	"sync"
	"time"

	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

// Both are made at their first request, as most processes never get one.
var (
	described = sync.OnceValues(func() ([]*api, error) { return readAPIs(sources) })
	rendered  = sync.OnceValues(func() (*httpkit.Entity, error) {
		apis, err := described()
		if err != nil {
			return nil, err
		}
		doc, err := document(apis)
		if err != nil {
			return nil, err
		}
		return httpkit.JSONEntity(doc)
	})
)

// Routes serves the description.
type Routes struct{ Renderer *layout.Renderer }

// Register adds the document and its page.
func (rs Routes) Register(r *httpkit.Router) {
	r.Get("/openapi.json", rs.getDocument)
	r.Get("/api-docs", rs.Renderer.Page(showPage))
}

func (rs Routes) getDocument(w http.ResponseWriter, r *http.Request) error {
	entity, err := rendered()
	if err == nil {
		rs.Renderer.Site.Cache(w, true, time.Minute)
		entity.Send(w, r)
	}
	return err
}

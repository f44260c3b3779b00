// Package web serves the pages for readers. They are rendered on the server,
// need no script, and load nothing from another host.
package web

import (
	"embed"

	"pressmark/internal/hits"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
	"pressmark/readapi/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/search"
)

//go:embed templates
var templateFiles embed.FS

var templates = frame.Templates(templateFiles)

// Site holds the pages.
type Site struct {
	locate.Locator
	Frame  *frame.Frame
	Search *search.Server
	Hits   *hits.Counter
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	r.Get("/", s.Frame.Page(s.home))
	r.Page(archive.ContentsPattern, s.Frame.Page(s.read))
	r.Page(archive.ContentsSlugPattern, s.Frame.Page(s.read))
	r.Page(search.Pattern, s.Frame.Page(s.find))
}

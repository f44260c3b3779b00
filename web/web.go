// Package web is the site: the public pages, the workspace, and their templates, styles and scripts.
package web

import (
	"log/slog"
	"net/http"

	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/apidocs"
	"pressmark/web/internal/backend"
	"pressmark/web/internal/layout"
	"pressmark/web/internal/public"
	"pressmark/web/internal/workspace"
)

// Branding is the operator's choice of a look and of the sites that may frame the reader, and Brand is what its Load returns.
type (
	Branding = layout.Branding
	Brand    = layout.Brand
)

// Queries are what the pages read, and Commands what they change.
type (
	Queries  = backend.Queries
	Commands = backend.Commands
)

// Config is what the site is made from.
type Config struct {
	Address  httpkit.Site
	Name     string
	Texts    string // a folder of Markdown; empty for the built-in texts
	MaxQuery int    // characters in a search
	MaxBody  int64  // bytes in a form
	Logger   *slog.Logger
	Brand    Brand

	Queries
	Commands
}

// Site serves the pages.
type Site struct {
	renderer  *layout.Renderer
	public    *public.Site
	workspace *workspace.Pages
}

// New fails if the texts cannot be read.
func New(c Config) (*Site, error) {
	renderer := &layout.Renderer{
		Site: c.Address, Name: c.Name, MayManage: c.Management().MayManage, HasRestricted: c.Works.Archive.HasRestricted, Cache: c.Works.Cache, Hits: c.Hits, Brand: c.Brand,
	}
	texts, err := public.ReadTexts(c.Texts)
	site := &Site{
		renderer:  renderer,
		public:    &public.Site{Renderer: renderer, Queries: c.Queries, Drafts: c.Drafts, Shapes: c.Catalog.Shapes, Texts: texts, MaxQuery: c.MaxQuery},
		workspace: &workspace.Pages{Renderer: renderer, Queries: c.Queries, Commands: c.Commands, Logger: c.Logger, MaxBody: c.MaxBody, MaxQuery: c.MaxQuery},
	}
	renderer.Describe = site.public.DescriptionOfRestricted
	return site, err
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	s.workspace.Register(r)
	s.renderer.Register(r)
	s.public.Register(r)
	apidocs.Register(r, s.renderer)
}

// ShowError is an httpkit.ErrorPage.
func (s *Site) ShowError(w http.ResponseWriter, r *http.Request, status int, message string) error {
	return s.renderer.ShowError(w, r, status, message)
}

// ShowNotice shows a browser a short page in place of an API's reply.
func (s *Site) ShowNotice(w http.ResponseWriter, r *http.Request, n httpkit.Notice) error {
	return s.renderer.ShowNotice(w, r, n)
}

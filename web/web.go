// Package web is the site: the public pages, the workspace, and their templates, styles and scripts.
package web

import (
	"net/http"

	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/apidocs"
	"pressmark/web/internal/layout"
	"pressmark/web/internal/public"
	"pressmark/web/internal/workspace"
)

// The parts of a Config.
type (
	Public    = public.Site
	Workspace = workspace.Pages
	SignOn    = workspace.SignOn
)

// Config is what the site is made from.
type Config struct {
	Address   httpkit.Site
	Name      string
	Texts     string // a folder of Markdown; empty for the built-in texts
	Public    Public
	Workspace Workspace
}

// Site serves the pages.
type Site struct {
	frame *layout.Renderer
	cfg   Config
}

// New fails if the texts cannot be read.
func New(cfg Config) (_ *Site, err error) {
	f := &layout.Renderer{Site: cfg.Address, Name: cfg.Name}
	cfg.Public.Renderer, cfg.Workspace.Renderer = f, f
	cfg.Public.Texts, err = public.ReadTexts(cfg.Texts)
	return &Site{frame: f, cfg: cfg}, err
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	s.cfg.Workspace.Register(r)
	s.frame.Register(r)
	s.cfg.Public.Register(r)
	apidocs.Register(r, s.frame)
}

// ShowError is an httpkit.ErrorPage.
func (s *Site) ShowError(w http.ResponseWriter, r *http.Request, status int, message string) error {
	return s.frame.ShowError(w, r, status, message)
}

// Package desk serves the pages at which people work: authors, moderators,
// cataloguers and administrators.
package desk

import (
	"embed"
	"strings"

	"pressmark/commands/accounts"
	"pressmark/commands/publishing"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
	"pressmark/readapi/locate"
)

//go:embed templates
var templateFiles embed.FS

var templates = frame.Templates(templateFiles)

// Desk holds the pages.
type Desk struct {
	*frame.Frame
	Works      locate.Locator
	Accounts   *accounts.Service
	Publishing *publishing.Service
}

// Register adds the pages.
func (d *Desk) Register(r *httpkit.Router) {
	r.Get("/login", d.Page(d.loginForm))
	r.Post("/login", d.Page(d.logIn))
	r.Post("/logout", d.Page(d.logOut))
	r.Get("/account/password", d.Page(d.passwordForm))
	r.Post("/account/password", d.Page(d.choosePassword))
	r.Get(queuePath, d.Page(d.queue))
	r.Get(strings.TrimSuffix(queuePath, "/"), d.Page(d.queue))
	r.Post(queuePath+"{id}", d.Page(d.moderate))
}

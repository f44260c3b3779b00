// Package web serves the pages for people. They are rendered on the server,
// need no script, and load nothing from another host.
package web

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/commands/publishing"
	"pressmark/internal/hits"
	"pressmark/internal/httpkit"
	"pressmark/readapi/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/search"
)

//go:embed templates
var templateFiles embed.FS

//go:embed static/site.css
var styleSheet []byte

// Site holds the pages.
type Site struct {
	locate.Locator
	Accounts   *accounts.Service
	Publishing *publishing.Service
	Search     *search.Server
	Hits       *hits.Counter
	Name       string
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	r.Get("/", s.page(s.home))
	r.Page(archive.ContentsPattern, s.page(s.read))
	r.Page(archive.ContentsSlugPattern, s.page(s.read))
	r.Page(search.Pattern, s.page(s.find))
	r.Get("/login", s.page(s.loginForm))
	r.Post("/login", s.page(s.logIn))
	r.Post("/logout", s.page(s.logOut))
	r.Get("/account/password", s.page(s.passwordForm))
	r.Post("/account/password", s.page(s.choosePassword))
	r.Get(queuePath, s.page(s.queue))
	r.Get(strings.TrimSuffix(queuePath, "/"), s.page(s.queue))
	r.Post(queuePath+"{id}", s.page(s.moderate))
	style := httpkit.NewEntity("text/css; charset=utf-8", styleSheet)
	r.Get("/static/site.css", func(w http.ResponseWriter, r *http.Request) error {
		s.Site.Cache(w, true, time.Hour)
		style.Send(w, r)
		return nil
	})
}

// view is a page to be rendered inside the layout.
type view struct {
	template string
	status   int // zero for 200
	Title    string
	Data     any

	SiteName, User, Path string
	Moderates            bool
}

var templates = parseTemplates("home", "reader", "search", "login", "password", "moderation", "error", "lookup", "entry")

func parseTemplates(names ...string) map[string]*template.Template {
	parsed := map[string]*template.Template{}
	for _, name := range names {
		parsed[name] = template.Must(template.ParseFS(templateFiles, "templates/layout.html", "templates/"+name+".html"))
	}
	return parsed
}

// page shows a refusal as a page too. Pages name the user, so no cache keeps them.
func (s *Site) page(build func(http.ResponseWriter, *http.Request) (view, error)) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		v, err := build(w, r)
		if _, moved := errors.AsType[httpkit.Redirect](err); moved {
			return err
		}
		if err != nil {
			status, public := httpkit.Status(err)
			if !public {
				return err
			}
			v = view{template: "error", status: status, Title: http.StatusText(status), Data: err.Error()}
		}
		return s.render(w, r, v)
	}
}

func (s *Site) render(w http.ResponseWriter, r *http.Request, v view) error {
	const html = "text/html; charset=utf-8"
	caller := httpkit.CallerOf(r.Context())
	v.SiteName, v.User, v.Moderates, v.Path = s.Name, caller.User, caller.Moderates(), returnPath(r)
	var body bytes.Buffer
	if err := templates[v.template].Execute(&body, v); err != nil {
		return fmt.Errorf("render %s: %w", v.template, err)
	}
	w.Header().Set("Referrer-Policy", "same-origin")
	if v.status == 0 {
		httpkit.NewEntity(html, body.Bytes()).Send(w, r)
		return nil
	}
	w.Header().Set("Content-Type", html)
	w.WriteHeader(v.status)
	_, _ = body.WriteTo(w)
	return nil
}

// Package layout holds what every page shares: the layout, the static files and
// the Content-Security-Policy that lets only the site's own scripts run.
package layout

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
)

// Renderer renders pages inside the layout.
type Renderer struct {
	Site httpkit.Site
	Name string
	// MayManage reports whether a work's pages offer the caller its management page.
	MayManage func(context.Context, access.Caller, uuid.UUID) (bool, error)
}

// View is a page to be rendered.
type View struct {
	Template *template.Template
	Status   int // zero for 200
	Title    string
	Data     any
	Work     uuid.UUID // that the page shows, if any
	// Styles and Scripts name static files that the page needs beyond site.css.
	Styles, Scripts []string
	// FormKey makes each of the page's forms take effect once. It is random unless it is set.
	FormKey string
	// Edit, if set, changes the rendered page.
	Edit func(page []byte) ([]byte, error)
}

// About marks the view as one of a work's own pages.
func (v View) About(work uuid.UUID) View {
	v.Work = work
	return v
}

// Builder makes the view for a request.
type Builder func(http.ResponseWriter, *http.Request) (View, error)

// page is what a template sees.
type page struct {
	View
	SiteName string
	Caller   access.Caller
	// Path is the page's own, and Return where a login from it leads back to.
	Path, Return string
	Manages      bool
	Nonce        string
	Choices      []setting
	Chosen       map[string]string
}

// Page renders a view, or a client error as a page. Pages name the user, so no cache keeps them.
func (re *Renderer) Page(build Builder) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		v, err := build(w, r)
		if err != nil {
			status, public := httpkit.Status(err)
			if !public {
				return err // a failure, or a redirect
			}
			v = errorView(status, err.Error())
			if refusal, ok := errors.AsType[locate.Refusal](err); ok {
				v.Work = refusal.Work()
			}
		}
		return re.render(w, r, v)
	}
}

// ShowError is an httpkit.ErrorPage.
func (re *Renderer) ShowError(w http.ResponseWriter, r *http.Request, status int, message string) error {
	return re.render(w, r, errorView(status, message))
}

func errorView(status int, message string) View {
	return View{Template: ownTemplates["error"], Status: status, Title: http.StatusText(status), Data: message}
}

func (re *Renderer) render(w http.ResponseWriter, r *http.Request, v View) (err error) {
	const html = "text/html; charset=utf-8"
	p := page{View: v, SiteName: re.Name, Caller: access.CallerOf(r.Context()), Path: r.URL.Path, Return: returnPath(r), Nonce: rand.Text()}
	p.Choices, p.Chosen = settings, settingsOf(r)
	if v.Work != uuid.Nil {
		if p.Manages, err = re.MayManage(r.Context(), p.Caller, v.Work); err != nil {
			return err
		}
	}
	var body bytes.Buffer
	if err := v.Template.Execute(&body, p); err != nil {
		return fmt.Errorf("render %q: %w", v.Title, err)
	}
	text := body.Bytes()
	if v.Edit != nil {
		if text, err = v.Edit(text); err != nil {
			return fmt.Errorf("render %q: %w", v.Title, err)
		}
	}
	text = withFormKey(text, cmp.Or(v.FormKey, rand.Text()))
	// Uploads are served from this origin too, so 'self' would trust them.
	const policy = "Content-Security-Policy"
	w.Header().Set(policy, w.Header().Get(policy)+"; connect-src 'self'; script-src 'nonce-"+p.Nonce+"'")
	w.Header().Set("Referrer-Policy", "same-origin")
	if v.Status == 0 {
		httpkit.NewEntity(html, text).Send(w, r)
		return nil
	}
	w.Header().Set("Content-Type", html)
	w.WriteHeader(v.Status)
	_, _ = w.Write(text)
	return nil
}

// SeeOther puts the site's own address before path, to prevent an open redirect.
func (re *Renderer) SeeOther(r *http.Request, path string) error {
	return httpkit.Redirect{Status: http.StatusSeeOther, Location: re.Site.URL(r, "/"+strings.TrimLeft(path, "/"))}
}

// LogInFirst redirects to the login page, which then leads back.
func (re *Renderer) LogInFirst(r *http.Request) error {
	return re.SeeOther(r, LoginPath(returnPath(r)))
}

// LoginPath is the address of the login page that leads to next.
func LoginPath(next string) string {
	return "/login?next=" + strings.ReplaceAll(url.QueryEscape(next), "%2F", "/")
}

func returnPath(r *http.Request) string {
	switch {
	case strings.HasPrefix(r.URL.Path, "/login"), strings.HasPrefix(r.URL.Path, "/account/"):
		return httpkit.Query(r, "next")
	case r.Method == http.MethodPost:
		return "/workspace"
	}
	return r.URL.RequestURI()
}

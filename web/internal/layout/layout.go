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
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/hits"
	"pressmark/readapi/locate"
	"pressmark/web/internal/citation"
)

// Renderer renders pages inside the layout.
type Renderer struct {
	Site  httpkit.Site
	Name  string
	Brand Brand
	// MayManage reports whether a work's pages offer the caller its management page.
	MayManage func(context.Context, access.Caller, uuid.UUID) (bool, error)
	// Describe finds the page that tells a refused caller about a restricted work, if there is one.
	Describe func(context.Context, uuid.UUID) (path string, err error)
	// Cache keeps the pages that are shared, and Hits counts their reads.
	Cache *cache.Cache
	Hits  *hits.Counter
	// HasRestricted reports whether a user is among the people of any restricted work.
	HasRestricted func(ctx context.Context, user string) (bool, error)
}

// Register serves the static files, a reader's settings and their menu, and lets shared pages pass all routing.
func (re *Renderer) Register(r *httpkit.Router) {
	r.Get("/static/{edition}/{asset:.+}", re.getAsset)
	r.Get(appearancePath, getAppearance)
	r.Post(appearancePath, re.postAppearance)
	r.Get("/account/menu", re.getMenu)
	r.CacheAll(re.sendShared)
}

// View is a page to be rendered.
type View struct {
	Template *template.Template
	Status   int // zero for 200
	Title    string
	Data     any
	Work     uuid.UUID // that the page shows, if any
	// Description is the address of what anyone may know of a work that is refused.
	Description string
	// Sources are the only works on which the page depends. With none, it is made again whenever anything changes.
	Sources []uuid.UUID
	// Reads are the works that gain a hit when the page is sent.
	Reads []uuid.UUID
	// Subject, if set, is described in the page's head.
	Subject *citation.Subject
	// Framed lets the sites of --embed-origins frame the page, which must then have no form that acts for its reader.
	Framed bool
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

// Shows marks the view as a reading of a work, which is counted.
func (v View) Shows(work uuid.UUID, subject *citation.Subject) View {
	v.Reads, v.Subject = append(v.Reads, work), subject
	return v
}

// Builder makes the view for a request.
type Builder func(http.ResponseWriter, *http.Request) (View, error)

// page is what a template sees.
type page struct {
	View
	SiteName string
	Brand    Brand
	Caller   access.Caller
	// Path is the page's own, and Return where a login from it leads back to.
	Path, Return string
	Manages      bool
	// Shared holds if others get the same page, so that a script must fetch the caller's menu.
	Shared  bool
	Start   template.JS
	Choices []setting
}

// Page renders a view for its caller alone, or a client error as a page. No cache keeps it.
func (re *Renderer) Page(build Builder) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		v, err := build(w, r)
		if err != nil {
			return re.refuse(w, r, err)
		}
		return re.show(w, r, v)
	}
}

func (re *Renderer) refuse(w http.ResponseWriter, r *http.Request, err error) error {
	status, public := httpkit.Status(err)
	if !public {
		return err // a failure, or a redirect
	}
	v := errorView(status, err.Error())
	if refusal, ok := errors.AsType[locate.Refusal](err); ok {
		if v.Work = refusal.Work(); status == http.StatusForbidden {
			if v.Description, err = re.Describe(r.Context(), v.Work); err != nil {
				return err
			}
		}
	}
	return re.show(w, r, v)
}

// ShowError is an httpkit.ErrorPage.
func (re *Renderer) ShowError(w http.ResponseWriter, r *http.Request, status int, message string) error {
	return re.show(w, r, errorView(status, message))
}

// ShowNotice leads on by a header, which needs no script.
func (re *Renderer) ShowNotice(w http.ResponseWriter, r *http.Request, n httpkit.Notice) error {
	if n.Next != "" {
		w.Header().Set("Refresh", "1; url="+n.Next)
	}
	return re.show(w, r, View{Template: ownTemplates("notice"), Status: n.Status, Title: n.Title, Data: n})
}

func errorView(status int, message string) View {
	return View{Template: ownTemplates("error"), Status: status, Title: http.StatusText(status), Data: message}
}

const htmlType = "text/html; charset=utf-8"

func (re *Renderer) show(w http.ResponseWriter, r *http.Request, v View) error {
	text, policy, err := re.render(r, v, false)
	if err != nil {
		return err
	}
	text = withFormKey(text, cmp.Or(v.FormKey, rand.Text()))
	w.Header()["Content-Security-Policy"], w.Header()["Referrer-Policy"] = policy, referrerPolicy
	if v.Status == 0 {
		re.count(r, v.Reads)
		httpkit.NewEntity(htmlType, text).Send(w, r)
		return nil
	}
	w.Header().Set("Content-Type", htmlType)
	w.WriteHeader(v.Status)
	_, _ = w.Write(text)
	return nil
}

var referrerPolicy = []string{"same-origin"}

func (re *Renderer) count(r *http.Request, works []uuid.UUID) {
	if len(works) > 0 && r.Method == http.MethodGet {
		re.Hits.View(r, works...)
	}
}

// render returns a page with its Content-Security-Policy.
func (re *Renderer) render(r *http.Request, v View, shared bool) (text []byte, policy []string, err error) {
	p := page{View: v, SiteName: re.Name, Brand: re.Brand, Caller: access.CallerOf(r.Context()), Path: r.URL.Path, Return: returnPath(r), Shared: shared, Choices: settings}
	start, scripts := startScript(v.Scripts)
	if p.Start = start; v.Work != uuid.Nil && p.Caller.User != "" {
		if p.Manages, err = re.MayManage(r.Context(), p.Caller, v.Work); err != nil {
			return nil, nil, err
		}
	}
	var body bytes.Buffer
	err = v.Template.Execute(&body, p)
	if text = body.Bytes(); err == nil && v.Edit != nil {
		text, err = v.Edit(text)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("render %q: %w", v.Title, err)
	}
	ancestors := "" // PagePolicy ends in their list
	if v.Framed {
		ancestors = re.Brand.ancestors
	}
	return text, []string{httpkit.PagePolicy + ancestors + "; connect-src 'self'; " + scripts}, nil
}

// getMenu sends the caller's part of the header, for a shared page that may be about a work.
func (re *Renderer) getMenu(w http.ResponseWriter, r *http.Request) (err error) {
	p := page{Caller: access.CallerOf(r.Context())}
	if p.Caller.User == "" {
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	if p.Work, _ = uuid.Parse(httpkit.Query(r, "work")); p.Work != uuid.Nil {
		p.Manages, err = re.MayManage(r.Context(), p.Caller, p.Work)
	}
	var menu bytes.Buffer
	if err = cmp.Or(err, ownTemplates("error").ExecuteTemplate(&menu, "menu", p)); err == nil {
		httpkit.NewEntity(htmlType, menu.Bytes()).Send(w, r)
	}
	return err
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

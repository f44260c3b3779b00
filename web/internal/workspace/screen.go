package workspace

import (
	"embed"
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/frame"
)

//go:embed templates
var templateFiles embed.FS

var templates = frame.Templates(templateFiles, functions)

// screen is a page, and what posting its form does.
type screen struct {
	template, script string
	// Unless it is open to strangers, it needs a login, in one of any groups named.
	open   bool
	groups []access.Group
	// options apply to its POST. With StreamsBody, act reads the body itself.
	options httpkit.Option
	show    func(*http.Request, *form) (title string, page any, err error)
	// act ends with a redirect, or the page is shown again: with the problem if
	// it refused, and else with what it noted in the form.
	act func(http.ResponseWriter, *http.Request, *form) error
}

func (d *Desk) add(r *httpkit.Router, s screen, patterns ...string) {
	for _, pattern := range patterns {
		if r.Get(pattern, d.serve(s)); s.act != nil {
			r.Post(pattern, d.serve(s), s.options)
		}
	}
}

// shown is what a desk's template finds in .Data.
type shown struct {
	Form *form
	Page any
}

func (d *Desk) serve(s screen) httpkit.Handler {
	return d.Page(func(w http.ResponseWriter, r *http.Request) (v frame.View, err error) {
		if err := d.admit(r, s); err != nil {
			return v, err
		}
		f := formInQuery(r)
		if r.Method == http.MethodPost {
			if v.Status, err = d.post(w, r, s, f); err != nil {
				return v, err
			}
		}
		data := shown{Form: f}
		v.Title, data.Page, err = s.show(r, f)
		v.Template, v.Data, v.Styles = templates[s.template], data, []string{"desk.css"}
		if s.script != "" {
			v.Scripts = []string{s.script}
		}
		return v, err
	})
}

func (d *Desk) admit(r *http.Request, s screen) error {
	switch err := httpkit.SameOrigin(r); {
	case err != nil || s.open:
		return err
	case !access.CallerOf(r.Context()).Known():
		return d.LogInFirst(r)
	}
	return access.CallerOf(r.Context()).Require(s.groups...)
}

// post puts a refusal into the form, and gives its status. It returns any other error, such as a redirect.
func (d *Desk) post(w http.ResponseWriter, r *http.Request, s screen, f *form) (status int, err error) {
	limit := int64(maxPlainForm)
	if len(s.groups) > 0 {
		limit = d.MaxBody
	}
	if !s.options.Has(httpkit.StreamsBody) {
		err = f.read(w, r, limit)
	}
	if err == nil {
		err = s.act(w, r, f)
	}
	if status, public := httpkit.Status(err); public {
		f.Problem = err.Error()
		return status, nil
	}
	return 0, err
}

// after leads to path, unless there was an error.
func (d *Desk) after(err error, r *http.Request, path string) error {
	if err != nil {
		return err
	}
	return d.SeeOther(r, path)
}

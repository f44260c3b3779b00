package workspace

import (
	"embed"
	"maps"
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

//go:embed templates
var templateFiles embed.FS

var templates = layout.Templates(templateFiles, functions)

// formPage is a page, and what posting its form does.
type formPage struct {
	template, script string
	styles           []string // besides workspace.css
	// Unless anonymous is set, it needs a login, and one of groups if there are any.
	anonymous bool
	groups    []access.Group
	// large lets any user send a form as large as a body, which otherwise only the groups may.
	large bool
	// options apply to its POST. With StreamsBody, submit reads the body itself.
	options httpkit.Option
	show    func(*http.Request, *form) (title string, page any, err error)
	// submit returns a redirect, or the page is shown again: with a client error
	// if it returned one, and else with the result that it left in the form.
	submit func(http.ResponseWriter, *http.Request, *form) error
}

func (ws *Pages) addPage(r *httpkit.Router, s formPage, patterns ...string) {
	for _, pattern := range patterns {
		if r.Get(pattern, ws.serve(s)); s.submit != nil {
			r.Post(pattern, ws.serve(s), s.options)
		}
	}
}

// pageData is what a workspace template finds in .Data.
type pageData struct {
	Form *form
	Page any
}

// serve gives every form of a page what formkey.go and unsent.go describe. Its template need do nothing for that.
func (ws *Pages) serve(s formPage) httpkit.Handler {
	return ws.Page(func(w http.ResponseWriter, r *http.Request) (v layout.View, err error) {
		if err := ws.authorize(w, r, s); err != nil {
			return v, err
		}
		f, action := formInQuery(r), ""
		if r.Method == http.MethodPost {
			v.Status, err = ws.post(w, r, s, f)
		} else {
			action, err = ws.takeUnsent(r, f)
		}
		if err != nil {
			return v, err
		}
		data := pageData{Form: f}
		v.Title, data.Page, err = s.show(r, f)
		v.Template, v.Data, v.Styles = templates(s.template), data, append([]string{"workspace.css"}, s.styles...)
		if s.script != "" {
			v.Scripts = []string{s.script}
		}
		if v.Edit = refilling(r, action, f); err == nil {
			v.FormKey, err = ws.newFormKey(r)
		}
		return v, err
	})
}

// refilling puts back what was typed before a login, or into a form that was refused. It is nil if there is neither.
func refilling(r *http.Request, action string, f *form) func([]byte) ([]byte, error) {
	fields := f.unsent
	if f.Problem != "" && len(r.PostForm) > 0 {
		action, fields = r.URL.Path, maps.Clone(f.Values) // as the page has left them
		maps.DeleteFunc(fields, func(name string, _ []string) bool { return !r.PostForm.Has(name) })
	}
	if fields == nil {
		return nil
	}
	return func(page []byte) ([]byte, error) { return refill(page, action, fields) }
}

func (ws *Pages) authorize(w http.ResponseWriter, r *http.Request, s formPage) error {
	switch err := httpkit.SameOrigin(r); {
	case err != nil || s.anonymous:
		return err
	case !access.CallerOf(r.Context()).Known():
		return ws.logInFirst(w, r, s)
	}
	return access.CallerOf(r.Context()).Require(s.groups...)
}

func (ws *Pages) formLimit(s formPage) int64 {
	if len(s.groups) > 0 || s.large {
		return ws.MaxBody
	}
	return maxPlainForm
}

// post puts a client error into the form, and gives its status. It returns any other error, such as a redirect.
func (ws *Pages) post(w http.ResponseWriter, r *http.Request, s formPage, f *form) (status int, err error) {
	if !s.options.Has(httpkit.StreamsBody) {
		err = f.read(w, r, ws.formLimit(s))
	}
	if err == nil {
		err = s.submit(w, r, f)
	}
	if status, public := httpkit.Status(err); public {
		f.Problem = err.Error()
		return status, nil
	}
	return 0, err
}

// redirectUnless redirects to path, unless there was an error.
func (ws *Pages) redirectUnless(err error, r *http.Request, path string) error {
	if err != nil {
		return err
	}
	return ws.SeeOther(r, path)
}

package frame

import (
	"embed"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"time"
)

//go:embed templates
var templateFiles embed.FS

var own = Templates(templateFiles)

var functions = template.FuncMap{
	"static": Static,
	"below":  strings.HasPrefix,
	"day":    func(t time.Time) string { return t.UTC().Format("2 January 2006") },
	"moment": func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 MST") },
}

// Templates parses each templates/NAME.html, which defines "content", with the
// layout and with what templates/parts holds.
func Templates(files fs.FS, more ...template.FuncMap) map[string]*template.Template {
	base := template.New("layout.html").Funcs(functions)
	for _, funcs := range more {
		base.Funcs(funcs)
	}
	template.Must(base.ParseFS(templateFiles, "templates/layout.html"))
	if parts, _ := fs.Glob(files, "templates/parts/*.html"); parts != nil {
		template.Must(base.ParseFS(files, parts...))
	}
	parsed := map[string]*template.Template{}
	pages, _ := fs.Glob(files, "templates/*.html")
	for _, name := range pages {
		parsed[strings.TrimSuffix(path.Base(name), ".html")] = template.Must(template.Must(base.Clone()).ParseFS(files, name))
	}
	return parsed
}

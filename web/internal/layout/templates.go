package layout

import (
	"embed"
	"html/template"
	"io/fs"
	"path"
	"strings"
)

//go:embed templates
var templateFiles embed.FS

var ownTemplates = Templates(templateFiles)

var functions = template.FuncMap{
	"static": staticURL, "hasPrefix": strings.HasPrefix, "number": Number, "count": Count, "size": Size, "day": Day, "datetime": dateTime,
}

// Templates parses each templates/NAME.html, which defines "content", with the
// layout, the layout's own parts and what templates/parts holds.
func Templates(files fs.FS, more ...template.FuncMap) map[string]*template.Template {
	base := template.New("layout.html").Funcs(functions)
	for _, funcs := range more {
		base.Funcs(funcs)
	}
	template.Must(base.ParseFS(templateFiles, "templates/layout.html", "templates/parts/*.html"))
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

package layout

import (
	"embed"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"pressmark/internal/text/textdiff"
)

//go:embed templates
var templateFiles embed.FS

var ownTemplates = Templates(templateFiles)

var functions = template.FuncMap{
	"static": staticURL, "hasPrefix": strings.HasPrefix, "number": Number, "count": Count, "size": Size, "day": Day, "datetime": DateTime,
	"changes": textdiff.Words,
}

// Templates parses each templates/NAME.html, which defines "content", with the
// layout, the layout's own parts and what templates/parts holds. It does so when
// the first is asked for, so that a command which shows no page starts quickly.
func Templates(files fs.FS, more ...template.FuncMap) func(name string) *template.Template {
	parsed := sync.OnceValue(func() map[string]*template.Template { return parseTemplates(files, more) })
	return func(name string) *template.Template { return parsed()[name] }
}

func parseTemplates(files fs.FS, more []template.FuncMap) map[string]*template.Template {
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

// Number adds thousands separators.
func Number(n int) string { return humanize.Comma(int64(n)) }

// Count puts a number before a noun whose plural ends in s.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Number(n) + " " + noun + "s"
}

// Size formats a file size in SI units.
func Size(bytes int64) string { return humanize.Bytes(uint64(bytes)) }

// Day is the date in UTC; empty for no time.
func Day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2 January 2006")
}

// DateTime is the date and time in UTC.
func DateTime(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 MST") }

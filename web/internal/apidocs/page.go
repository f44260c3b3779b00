// Package apidocs shows the OpenAPI document as a page.
package apidocs

import (
	"embed"
	"html/template"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"pressmark/internal/http/httpkit"
	"pressmark/readapi/openapi"
	"pressmark/web/internal/layout"
)

//go:embed templates
var templateFiles embed.FS

// The page is prepared at its first request, as most processes never get one.
var view = sync.OnceValues(func() (layout.View, error) {
	document, err := openapi.Document()
	page := layout.Templates(templateFiles, template.FuncMap{
		"prose": prose, "members": members, "properties": properties, "refName": refName, "lower": strings.ToLower,
	})["reference"]
	return layout.View{Template: page, Title: "API reference", Data: readReference(document)}, err
})

// Register adds the page.
func Register(r *httpkit.Router, f *layout.Renderer) {
	r.Get("/api-docs", f.Page(func(http.ResponseWriter, *http.Request) (layout.View, error) { return view() }))
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// prose renders code spans, the only Markdown that descriptions use.
func prose(text string) template.HTML {
	return template.HTML(codeSpan.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}

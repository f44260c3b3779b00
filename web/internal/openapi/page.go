package openapi

import (
	"embed"
	"html/template"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"pressmark/web/internal/layout"
)

//go:embed templates
var templateFiles embed.FS

var page = sync.OnceValue(func() *template.Template {
	return layout.Templates(templateFiles, template.FuncMap{
		"prose": prose, "meaning": meaning, "lower": strings.ToLower,
		"errorMeaning": func(status int) string { return errorMeanings[status] },
	})["reference"]
})

func showPage(http.ResponseWriter, *http.Request) (layout.View, error) {
	apis, err := described()
	data := struct {
		Overview []string
		APIs     []*api
	}{overview, apis}
	return layout.View{Template: page(), Title: "API reference", Data: data}, err
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// prose shows the one piece of Markdown that descriptions use.
func prose(text string) template.HTML {
	return template.HTML(codeSpan.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}

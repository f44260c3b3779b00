package openapi

import (
	"embed"
	"html/template"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"pressmark/web/internal/frame"
)

//go:embed templates
var templateFiles embed.FS

var page = sync.OnceValue(func() *template.Template {
	return frame.Templates(templateFiles, template.FuncMap{
		"prose": prose, "meaning": meaning, "lower": strings.ToLower,
		"errorMeaning": func(status int) string { return errorMeanings[status] },
	})["reference"]
})

func showPage(http.ResponseWriter, *http.Request) (frame.View, error) {
	apis, err := described()
	data := struct {
		Overview []string
		APIs     []*api
	}{overview, apis}
	return frame.View{Template: page(), Title: "API reference", Data: data}, err
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// prose shows the one piece of Markdown that descriptions use.
func prose(text string) template.HTML {
	return template.HTML(codeSpan.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}

// Package apidocs shows the OpenAPI document as a page.
package apidocs

import (
	"embed"
	"html/template"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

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
	})("reference")
	return layout.View{Template: page, Title: "API reference", Data: readReference(document)}, err
})

// Register adds the page.
func Register(r *httpkit.Router, f *layout.Renderer) {
	r.Get("/api-docs", f.Shared(layout.AllReaders, func(*http.Request) (layout.View, error) { return view() }))
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// prose renders code spans, the only Markdown that descriptions use.
func prose(text string) template.HTML {
	return template.HTML(codeSpan.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}

// reference is the document, grouped as the page shows it.
type reference struct {
	Overview []string
	APIs     []api
}

type api struct {
	gjson.Result // its tag
	Operations   []operation
	Schemas      []member
}

type operation struct {
	gjson.Result
	Method, Path string
	Parameters   map[string][]field // by their place, such as "query"
	Replies      []member
	Aliases      []string
}

// member is a key of a JSON object, with its value.
type member struct {
	Key string
	gjson.Result
}

// field is a parameter, or a property of an object.
type field struct {
	Name, Description string
	Required          bool
	Schema            gjson.Result
}

func readReference(document []byte) reference {
	doc := gjson.ParseBytes(document)
	operations, schemas := operationsByTag(doc), doc.Get("components.schemas").Map()
	page := reference{Overview: strings.Split(doc.Get("info.description").Str, "\n\n")}
	for _, tag := range doc.Get(`tags.#(name!="Aliases")#`).Array() {
		a := api{Result: tag, Operations: operations[tag.Get("name").Str]}
		for _, name := range tag.Get("x-schemas").Array() {
			a.Schemas = append(a.Schemas, member{name.Str, schemas[name.Str]})
		}
		page.APIs = append(page.APIs, a)
	}
	return page
}

func operationsByTag(doc gjson.Result) map[string][]operation {
	parameters, responses := doc.Get("components.parameters").Map(), doc.Get("components.responses").Map()
	byTag, aliases := map[string][]operation{}, map[string][]string{}
	for _, item := range members(doc.Get("paths")) {
		for _, method := range members(item.Result) {
			if of := method.Get("x-alias-of").Str; of != "" {
				aliases[of] = append(aliases[of], item.Key)
			} else if tag := method.Get("tags.0").Str; tag != "" {
				o := operation{Result: method.Result, Method: strings.ToUpper(method.Key), Path: item.Key, Parameters: map[string][]field{}}
				for _, p := range slices.Concat(item.Get("parameters").Array(), o.Get("parameters").Array()) {
					p = resolve(p, parameters)
					in := p.Get("in").Str
					o.Parameters[in] = append(o.Parameters[in], field{p.Get("name").Str, p.Get("description").Str, p.Get("required").Bool(), p.Get("schema")})
				}
				for _, reply := range members(o.Get("responses")) {
					o.Replies = append(o.Replies, member{reply.Key, resolve(reply.Result, responses)})
				}
				byTag[tag] = append(byTag[tag], o)
			}
		}
	}
	for _, operations := range byTag {
		for i, o := range operations {
			operations[i].Aliases = aliases[o.Get("operationId").Str]
		}
	}
	return byTag
}

// refName is the name of the component that a value refers to, or empty.
func refName(value gjson.Result) string {
	_, name := path.Split(value.Get("$ref").Str)
	return name
}

func resolve(value gjson.Result, components map[string]gjson.Result) gjson.Result {
	if name := refName(value); name != "" {
		return components[name]
	}
	return value
}

func members(object gjson.Result) (all []member) {
	for key, value := range object.ForEach {
		all = append(all, member{key.Str, value})
	}
	return all
}

func properties(schema gjson.Result) (fields []field) {
	required := schema.Get("required").Array()
	for _, p := range members(schema.Get("properties")) {
		isRequired := slices.ContainsFunc(required, func(name gjson.Result) bool { return name.Str == p.Key })
		fields = append(fields, field{p.Key, p.Get("description").Str, isRequired, p.Result})
	}
	return fields
}

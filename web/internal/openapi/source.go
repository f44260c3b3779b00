// Package openapi describes every route, as an OpenAPI document and as a page.
// The source is apis/*.yaml, in a short notation that docs/api.md explains.
package openapi

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

//go:embed apis
var sources embed.FS

// api is one source file.
type api struct {
	Name, About string
	// Aliases maps the start of a path to another that gives the same.
	Aliases ordered[string]
	// Defaults adds to each operation.
	Defaults   operation
	Shared     yaml.Node // only holds anchors
	Operations ordered[*operation]
	Schemas    fields
	// Problems says that errors are problem details, not plain text.
	Problems bool
}

// operation is one method at one path.
type operation struct {
	Method, Path       string `yaml:"-"`
	ID, Summary, Notes string
	// Needs lists groups of which the caller must be in one, or anyCredential.
	Needs []string
	// Security names the ways to show a credential, if they are not the usual ones.
	Security []string
	// Also lists further paths. Unaliased keeps the API's aliases from adding to them.
	Also      []string
	Unaliased bool

	Variables, Query, Headers fields
	Body                      content
	Replies                   ordered[content]
	Sends                     fields // headers of a successful reply
	Errors                    []int
}

const anyCredential = "credential"

// content is a body in each of its media types. A bare type stands for JSON, and "none" for no body.
type content ordered[*shape]

func (c *content) UnmarshalYAML(node *yaml.Node) error {
	switch {
	case node.Value == "none":
		return nil
	case node.Kind == yaml.MappingNode && len(node.Content) > 0 && strings.Contains(node.Content[0].Value, "/"):
		return node.Decode((*ordered[*shape])(c))
	}
	*c = content{{Key: "application/json"}}
	return node.Decode(&(*c)[0].Value)
}

// UnmarshalYAML takes a summary alone for an operation that the defaults describe.
func (o *operation) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return node.Decode(&o.Summary)
	}
	known := strings.Fields("<< id summary notes needs security also unaliased variables query headers body replies sends errors")
	for pair := range slices.Chunk(node.Content, 2) {
		if !slices.Contains(known, pair[0].Value) {
			return fmt.Errorf("line %d: an operation has no %q", pair[0].Line, pair[0].Value)
		}
	}
	type plain operation
	return node.Decode((*plain)(o))
}

func readAPIs(files fs.FS) (apis []*api, err error) {
	names, _ := fs.Glob(files, "apis/*.yaml")
	for _, name := range names {
		source, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		a, decoder := &api{}, yaml.NewDecoder(bytes.NewReader(source))
		decoder.KnownFields(true)
		err = decoder.Decode(a)
		for i := 0; err == nil && i < len(a.Operations); i++ {
			err = a.complete(a.Operations[i].Key, a.Operations[i].Value)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		apis = append(apis, a)
	}
	return apis, nil
}

var (
	variable = regexp.MustCompile(`\{(\w+)\}`)
	word     = regexp.MustCompile(`[A-Za-z0-9]+`)
)

// complete adds what the API says of all its operations.
func (a *api) complete(route string, o *operation) error {
	o.Method, o.Path, _ = strings.Cut(route, " ")
	if o.ID == "" {
		o.ID = strings.ToLower(o.Method)
		for _, w := range word.FindAllString(o.Path+" page", -1) {
			o.ID += strings.ToUpper(w[:1]) + w[1:]
		}
	}
	for _, alias := range a.Aliases {
		for _, path := range append([]string{o.Path}, o.Also...) {
			if rest, below := strings.CutPrefix(path, alias.Key); below && !o.Unaliased {
				o.Also = append(o.Also, alias.Value+rest)
			}
		}
	}
	o.Variables, o.Headers = slices.Concat(o.Variables, a.Defaults.Variables), slices.Concat(o.Headers, a.Defaults.Headers)
	for _, name := range variable.FindAllStringSubmatch(o.Path+strings.Join(o.Also, ""), -1) {
		if !o.Variables.has(name[1]) {
			return fmt.Errorf("%s: no variable %q is described", route, name[1])
		}
	}
	if o.Replies == nil {
		o.Replies = slices.Clone(a.Defaults.Replies)
	}
	o.Errors = slices.Concat(o.Errors, a.Defaults.Errors)
	if o.Needs != nil && !o.Replies.has("4XX") {
		o.Errors = append(o.Errors, http.StatusForbidden)
	}
	slices.Sort(o.Errors)
	o.Errors = slices.DeleteFunc(slices.Compact(o.Errors), func(status int) bool { return o.Replies.has(strconv.Itoa(status)) })
	for _, status := range o.Errors {
		if errorMeanings[status] == "" {
			return fmt.Errorf("%s: the error %d is none of %v", route, status, slices.Sorted(maps.Keys(errorMeanings)))
		}
	}
	return nil
}

// VariablesOf lists the variables of one of the operation's paths.
func (o *operation) VariablesOf(path string) (found fields) {
	for _, name := range variable.FindAllStringSubmatch(path, -1) {
		found = append(found, o.Variables[o.Variables.index(name[1])])
	}
	return found
}

// Groups is empty if any credential will do, or none is needed.
func (o *operation) Groups() []string {
	if slices.Contains(o.Needs, anyCredential) {
		return nil
	}
	return o.Needs
}

// Who says in words what the caller needs.
func (o *operation) Who() string {
	switch {
	case o.Needs == nil:
		return ""
	case o.Groups() == nil:
		return "Needs a credential."
	}
	return "Needs a credential in `" + strings.Join(o.Groups(), "` or `") + "`."
}

var errorMeanings = map[int]string{
	http.StatusBadRequest:            "The request is malformed; the reply names the cause and its place.",
	http.StatusUnauthorized:          "The credential is missing or wrong.",
	http.StatusForbidden:             "The caller lacks the right, or the work is restricted.",
	http.StatusNotFound:              "There is no such thing, or none that the caller may know of.",
	http.StatusNotAcceptable:         "No format fits the Accept header.",
	http.StatusConflict:              "The present state does not allow this.",
	http.StatusGone:                  "The work was withdrawn; the reply gives the reason.",
	http.StatusPreconditionFailed:    "If-Match is not the newest revision.",
	http.StatusRequestEntityTooLarge: "A limit was passed; the reply names its setting.",
	http.StatusUnsupportedMediaType:  "The body's type or encoding is not taken.",
	http.StatusUnprocessableEntity:   "The request is well-formed, and cannot be acted on.",
	http.StatusTooManyRequests:       "There were too many attempts, or there are too many clients.",
	http.StatusNotImplemented:        "This server cannot do that.",
}

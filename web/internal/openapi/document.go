package openapi

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"pressmark/internal/http/httpkit"
)

// overview has a paragraph for each thing that holds on all routes.
var overview = []string{
	"Send a key or token as `x-api-key`, `Authorization: Bearer` or `access-token`, or log in at `/login`. " +
		"Open works need no credential. An operation names the groups that it needs, of which one is enough.",
	"An error is a status with a sentence of plain text, unless an operation says otherwise. Any route may answer 503 with `Retry-After`, and any write 507.",
	"Every `GET` that only reads also answers `HEAD`, and every path a preflight from any origin. A reply with an `ETag` gives 304 for `If-None-Match`.",
	"A write answers once its effect can be read. Repeated with the same `Idempotency-Key` header, it takes effect once.",
}

const aliasTag = "Aliases"

var securitySchemes = object{
	"key":     object{"type": "apiKey", "in": "header", "name": "x-api-key", "description": "An API key."},
	"bearer":  object{"type": "http", "scheme": "bearer", "description": "An API key, a library token, or a JWT of the sign-on provider."},
	"token":   object{"type": "apiKey", "in": "header", "name": "access-token", "description": "A token from `/api/login-token`."},
	"session": object{"type": "apiKey", "in": "cookie", "name": httpkit.SessionCookie, "description": "Set by `/login`. A write from another site is refused."},
	"basic":   object{"type": "http", "scheme": "basic", "description": "A username and password."},
}

var (
	usualSecurity  = []string{"key", "bearer", "token", "session"}
	idempotencyKey = object{
		"name": "Idempotency-Key", "in": "header", "schema": object{"type": "string", "minLength": 1, "maxLength": 255},
		"description": "A repeat with the same key gets the first reply. It gets 409 while the first is under way, and 422 if it is another request.",
	}
)

// document is the APIs as OpenAPI 3.1.
func document(apis []*api) (object, error) {
	paths, schemas, responses, tags := map[string]object{}, object{}, object{}, []object{}
	for _, a := range apis {
		tags = append(tags, object{"name": a.Name, "description": a.About})
		for _, s := range a.Schemas {
			if schemas[s.Key] != nil {
				return nil, fmt.Errorf("two APIs have the schema %s", s.Key)
			}
			schemas[s.Key] = s.Value.schema(s.About)
		}
		for _, e := range a.Operations {
			if err := a.describe(e.Value, paths, responses); err != nil {
				return nil, err
			}
		}
	}
	return object{
		"openapi": "3.1.0", "servers": []object{{"url": "/"}}, "paths": paths,
		"info": object{"title": "Pressmark", "version": "1", "description": strings.Join(overview, "\n\n")},
		"tags": append(tags, object{"name": aliasTag, "description": "Further addresses of the operation in `x-alias-of`, for older clients."}),
		"components": object{
			"schemas": schemas, "responses": responses, "securitySchemes": securitySchemes, "parameters": object{"IdempotencyKey": idempotencyKey},
		},
	}, nil
}

// describe adds an operation at each of its paths, and the errors that it refers to.
func (a *api) describe(o *operation, paths map[string]object, errors object) error {
	for i, path := range append([]string{o.Path}, o.Also...) {
		out := object{
			"operationId": o.ID, "summary": o.Summary, "tags": []string{a.Name},
			"parameters": o.parameters(path), "security": o.security(), "responses": a.responses(o, errors),
		}
		if notes := strings.TrimSpace(o.Notes + " " + o.Who()); notes != "" {
			out["description"] = notes
		}
		if o.Groups() != nil {
			out["x-groups"] = o.Groups()
		}
		if o.Body != nil {
			out["requestBody"] = object{"required": true, "content": o.Body.media()}
		}
		if i > 0 {
			out["operationId"], out["tags"], out["x-alias-of"] = o.ID+"Alias"+strconv.Itoa(i), []string{aliasTag}, o.ID
		}
		if paths[path] == nil {
			paths[path] = object{}
		}
		method := strings.ToLower(o.Method)
		if paths[path][method] != nil {
			return fmt.Errorf("%s %s is described twice", o.Method, path)
		}
		paths[path][method] = out
	}
	return nil
}

func (o *operation) parameters(path string) []object {
	list := []object{}
	add := func(in string, parameters fields) {
		for _, p := range parameters {
			out := parameter(p)
			if out["name"], out["in"] = p.Name(), in; p.Value.Kind == mapKind {
				out["style"], out["explode"] = "deepObject", true
			}
			list = append(list, out)
		}
	}
	add("path", o.VariablesOf(path))
	add("query", o.Query)
	add("header", o.Headers)
	if o.Method != http.MethodGet && o.Method != http.MethodOptions && o.Needs != nil {
		list = append(list, object{"$ref": "#/components/parameters/IdempotencyKey"})
	}
	return list
}

func parameter(f entry[*shape]) object {
	out := object{"schema": f.Value.schema("")}
	if f.About != "" {
		out["description"] = f.About
	}
	if !f.Optional() {
		out["required"] = true
	}
	return out
}

func (o *operation) security() (ways []object) {
	if o.Needs == nil {
		ways = append(ways, object{})
	}
	schemes := o.Security
	if schemes == nil {
		schemes = usualSecurity
	}
	for _, scheme := range schemes {
		ways = append(ways, object{scheme: []string{}})
	}
	return ways
}

func (c content) media() object {
	out := object{}
	for _, form := range c {
		out[form.Key] = object{"schema": form.Value.schema(form.About)}
	}
	return out
}

var (
	plainError = content{{Key: "text/plain", Value: &shape{Kind: "string"}}}
	problem    = content{{Key: "application/problem+json", Value: &shape{Kind: "Problem"}}}
	location   = fields{{Key: "Location", Value: &shape{Kind: "string"}}}
)

func (a *api) responses(o *operation, errors object) object {
	out := object{"default": object{"$ref": "#/components/responses/Failure"}}
	errors["Failure"] = response("The server is busy, full or at fault.", plainError, nil)
	for _, reply := range o.Replies {
		out[reply.Key] = response(meaning(reply), reply.Value, map[byte]fields{'2': o.Sends, '3': location}[reply.Key[0]])
	}
	for _, status := range o.Errors {
		name, body := strings.ReplaceAll(http.StatusText(status), " ", ""), plainError
		if a.Problems {
			name, body = name+"Problem", problem
		}
		errors[name], out[strconv.Itoa(status)] = response(errorMeanings[status], body, nil), object{"$ref": "#/components/responses/" + name}
	}
	return out
}

func meaning(reply entry[content]) string {
	status, _ := strconv.Atoi(reply.Key)
	return cmp.Or(reply.About, http.StatusText(status))
}

func response(about string, body content, headers fields) object {
	out := object{"description": about}
	if body != nil {
		out["content"] = body.media()
	}
	if headers != nil {
		described := object{}
		for _, h := range headers {
			described[h.Name()] = parameter(h)
		}
		out["headers"] = described
	}
	return out
}

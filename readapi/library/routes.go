// Package library serves the lending library as the NNELS API does, and its
// files by signed links.
package library

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
	"pressmark/projections/library"
)

// Prefixes are the patterns below which each resource is served.
var Prefixes = []string{"/api", "/api/{version:v[0-9][0-9.]*}"}

// Server holds the routes.
type Server struct {
	Items    library.Reader
	Users    credentials.Store
	Auth     authenticator
	Links    Links
	Site     httpkit.Site
	MaxQuery int
	// OrderExport asks a worker to build a file that is missing.
	OrderExport func(ctx context.Context, work ident.Ident, format archive.Format) error
}

// resource is one of the API's. All are of major version 1.
type resource struct {
	name, label, description string
	minors                   []int // oldest first
	schema                   map[string]schemaField
	list, one                func(call) error // nil for the tokens, which others serve
}

var titles = resource{"repo_items", "Repository items", "The published titles.", []int{0}, itemSchema, call.listItems, call.getItem}

func resources() []resource {
	return []resource{
		{"login-token", "Login token", "Gives a device its tokens, for Basic credentials.", []int{0}, tokenSchema, nil, nil},
		{"refresh-token", "Refresh token", "Trades a refresh token for a new pair.", []int{0}, tokenSchema, nil, nil},
		{"logout", "Logout", "Ends the tokens of one device.", []int{0}, nil, nil, nil},
		{"users", "Users", "The caller's account, or all accounts for an administrator.", []int{0, 1}, userSchema, call.listUsers, call.getUser},
		titles,
		{"fileResources", "File resources", "The files of the titles.", []int{0}, fileSchema, call.listFiles, call.getFile},
		{"basic_search", "Search", "Finds titles by their description and their text.", []int{1}, hitSchema, call.search, call.search},
	}
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	const slash = "{slash:/?}"
	r.Get(downloadPath+"{id}/{name}", httpkit.Problems(s.download))
	for _, prefix := range Prefixes {
		r.Get(prefix+slash, httpkit.Problems(s.discover))
		for _, res := range resources() {
			for _, name := range slices.Compact([]string{res.name, strings.ReplaceAll(res.name, "_", "-")}) {
				r.Options(prefix+"/"+name+slash, s.handler(res, call.describe))
				if res.list != nil {
					r.Get(prefix+"/"+name+slash, s.handler(res, res.list))
					r.Get(prefix+"/"+name+"/{id:.+}", s.handler(res, res.one))
					r.Options(prefix+"/"+name+"/{id:.+}", s.handler(res, call.describe))
				}
			}
		}
	}
	// NNELS's manual writes this one address without /api.
	r.Get("/repo-items"+slash, s.handler(titles, titles.list))
	r.Get("/api/{unknown:.+}", httpkit.Problems(func(http.ResponseWriter, *http.Request) error {
		return fault.New(fault.NotFound, "There is no such resource. GET /api/ lists them.")
	}))
}

// call is the state of one request.
type call struct {
	*Server
	w        http.ResponseWriter
	r        *http.Request
	ctx      context.Context
	resource resource
	version  string // such as "v1.0"
	id       string // what follows the resource's name
}

func (s *Server) handler(res resource, handle func(call) error) httpkit.Handler {
	return httpkit.Problems(func(w http.ResponseWriter, r *http.Request) (err error) {
		c := call{Server: s, w: w, resource: res, id: strings.TrimSuffix(httpkit.Var(r, "id"), "/")}
		if c.version, err = res.versionFor(r); err != nil {
			return err
		}
		w.Header().Set("X-API-Version", c.version)
		if c.ctx, err = s.identify(r, res.name == "users" && c.id == me); err != nil {
			return err
		}
		c.r = r.WithContext(c.ctx)
		return handle(c)
	})
}

// identify refuses a token that is not valid, unless lenient. Clients learn that
// theirs has expired from users/me, where they are then user 0.
func (s *Server) identify(r *http.Request, lenient bool) (context.Context, error) {
	token := httpkit.TokenOf(r)
	if token == "" || httpkit.CredentialInHeader(r) && access.CallerOf(r.Context()).Known() {
		return r.Context(), nil
	}
	caller, err := s.Auth.Identify(r.Context(), token)
	if err == nil && !caller.Known() && !lenient {
		err = fault.New(fault.Unauthorized, "The access token is not valid, or has expired.")
	}
	return access.NewContext(r.Context(), caller), err
}

func versionName(minor int) string { return "v1." + strconv.Itoa(minor) }

// versionFor takes v1.1, the version of the API as a whole, for every resource.
func (res resource) versionFor(r *http.Request) (string, error) {
	asked := cmp.Or(httpkit.Var(r, "version"), r.Header.Get("X-Api-Version"), "v1")
	switch number := strings.TrimPrefix(strings.ToLower(asked), "v"); {
	case number == "1", number == "1.1":
		return versionName(slices.Max(res.minors)), nil
	case number == "1.0" && res.minors[0] == 0:
		return versionName(0), nil
	}
	return "", fault.New(fault.NotFound, "The resource %s has no version %q.", res.name, asked)
}

func (s *Server) discover(w http.ResponseWriter, r *http.Request) error {
	c := call{Server: s, w: w, r: r}
	var rows []record
	for _, res := range resources() {
		for _, minor := range res.minors {
			if minor == slices.Max(res.minors) || httpkit.Truthy(httpkit.Query(r, "all")) {
				rows = append(rows, record{
					"label": res.label, "description": res.description, "name": res.name + ":1." + strconv.Itoa(minor), "resource": res.name,
					"majorVersion": 1, "minorVersion": minor, "self": c.url("/api/" + versionName(minor) + "/" + res.name),
				})
			}
		}
	}
	w.Header().Set("X-API-Version", versionName(0))
	return c.sendPlain(rows, record{"count": len(rows)})
}

type authenticator interface {
	Identify(ctx context.Context, secret string) (access.Caller, error)
}

// Package httpkit holds what every protocol shares: routing, authentication,
// negotiation, caching headers and the mapping of errors to replies.
package httpkit

import (
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"

	"pressmark/internal/http/traffic"
)

// Handler answers a request, or returns the error to answer with.
type Handler func(w http.ResponseWriter, r *http.Request) error

// Config is what all routes share. Only Logger is required.
type Config struct {
	Logger       *slog.Logger
	Authenticate Authenticator
	// Admit makes a request wait for a free slot, or refuses it.
	Admit func(r *http.Request, streamsBody bool) (*traffic.Place, error)
	// Middleware runs around each route once the caller is known. next also
	// sends the handler's error, so the middleware sees the whole reply.
	Middleware func(w http.ResponseWriter, r *http.Request, options Option, next http.HandlerFunc) error
	// MarkOutage turns a driver's error into a fault.Outage if it is one.
	MarkOutage func(error) error
	// ErrorPage is what browsers get for an unknown address or a failure.
	ErrorPage ErrorPage
}

// Router sends each request to the route with exactly its path, else to the first whose
// pattern matches it. Catch-all patterns, which end in ":.*}" or ":.+}", are tried last.
type Router struct {
	Config
	table, catchAll *table
	routes          map[string]*route
	caches          map[string]Cache // by first segment
	cacheAll        Cache
	// endings holds each pattern's first segment, and what follows its first variable.
	endings map[[2]string]bool
	// headers go with every reply of the routes that this router adds.
	headers http.Header
}

// route is one pattern. It picks the method itself, since mux can turn a 405
// into a 404 and sends no Allow header.
type route struct {
	router    *Router
	pattern   string
	endpoints map[string]endpoint // by method
	page      Handler
	options   Handler
	patchable func(*http.Request) bool // nil if every path is
}

// NewRouter makes an empty router.
func NewRouter(cfg Config) *Router {
	router := &Router{Config: cfg, routes: map[string]*route{}, caches: map[string]Cache{}, endings: map[[2]string]bool{}}
	router.catchAll = newTable(router.notFound)
	router.table = newTable(router.catchAll.ServeHTTP)
	return router
}

// Get serves GET and HEAD.
func (rt *Router) Get(pattern string, h Handler, options ...Option) {
	rt.route(pattern).endpoints[http.MethodGet] = newEndpoint(h, options)
}

// Post serves POST.
func (rt *Router) Post(pattern string, h Handler, options ...Option) {
	rt.route(pattern).endpoints[http.MethodPost] = newEndpoint(h, options)
}

// Put serves PUT.
func (rt *Router) Put(pattern string, h Handler, options ...Option) {
	rt.route(pattern).endpoints[http.MethodPut] = newEndpoint(h, options)
	if rt.routes[pattern].leavesReads() {
		_, last, _ := strings.Cut(pattern, "}/")
		delete(rt.endings, [2]string{firstSegment(pattern), last})
	}
}

// Patch serves PATCH.
func (rt *Router) Patch(pattern string, h Handler, options ...Option) {
	rt.route(pattern).endpoints[http.MethodPatch] = newEndpoint(h, options)
}

// PatchWhere serves PATCH at only those paths of a pattern that takes accepts.
func (rt *Router) PatchWhere(pattern string, takes func(*http.Request) bool, h Handler) {
	rt.Patch(pattern, h)
	rt.routes[pattern].patchable = takes
}

// Delete serves DELETE.
func (rt *Router) Delete(pattern string, h Handler, options ...Option) {
	rt.route(pattern).endpoints[http.MethodDelete] = newEndpoint(h, options)
}

// Options serves the OPTIONS requests that are not a browser's preflight.
func (rt *Router) Options(pattern string, h Handler) { rt.route(pattern).options = h }

// Route is a pattern with the methods that it takes.
type Route struct {
	Pattern string   `json:"pattern"`
	Methods []string `json:"methods"`
}

// Routes lists every route, by pattern.
func (rt *Router) Routes() (routes []Route) {
	for _, pattern := range slices.Sorted(maps.Keys(rt.routes)) {
		routes = append(routes, Route{pattern, rt.routes[pattern].methods()})
	}
	return routes
}

// Page serves the GET requests of browsers at a pattern that an API shares.
func (rt *Router) Page(pattern string, h Handler) { rt.route(pattern).page = h }

// Cache answers a GET or HEAD from memory, and reports whether it could.
type Cache func(w http.ResponseWriter, r *http.Request) (hit bool)

// Cache gives a route a cache of public replies. It is asked before pattern matching,
// admission and authentication, about every path with the pattern's first segment.
func (rt *Router) Cache(pattern string, cache Cache) { rt.caches[firstSegment(pattern)] = cache }

// CacheAll is Cache for every path. It is asked after a route's own.
func (rt *Router) CacheAll(cache Cache) { rt.cacheAll = cache }

// Reserved reports whether a route with the pattern's first segment ends in slug.
// The pattern's handler and cache must leave such a slug to that route.
func (rt *Router) Reserved(pattern, slug string) bool {
	return rt.endings[[2]string{firstSegment(pattern), slug}]
}

func (rt *Router) route(pattern string) *route {
	if ro := rt.routes[pattern]; ro != nil {
		return ro
	}
	ro, table := &route{router: rt, pattern: pattern, endpoints: map[string]endpoint{}}, rt.table
	if strings.HasSuffix(pattern, ":.*}") || strings.HasSuffix(pattern, ":.+}") {
		table = rt.catchAll
	} else if _, last, found := strings.Cut(pattern, "}/"); found {
		rt.endings[[2]string{firstSegment(pattern), last}] = true
	}
	rt.routes[pattern] = ro
	table.add(pattern, ro)
	return ro
}

func (rt *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	maps.Copy(w.Header(), commonHeaders)
	if cache := rt.caches[firstSegment(r.URL.Path)]; isRead(r) && (cache != nil && cache(w, r) || rt.cacheAll != nil && rt.cacheAll(w, r)) {
		exchangeOf(w).name(r, "page cache")
		return
	}
	rt.table.ServeHTTP(w, r)
}

func (ro *route) leavesReads() bool { return ro.endpoints[http.MethodPut].options.Has(LeavesReads) }

func (ro *route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if isRead(r) && ro.leavesReads() {
		ro.router.catchAll.ServeHTTP(w, r)
		return
	}
	e := exchangeOf(w)
	defer e.releaseSlot()
	e.name(r, ro.pattern)
	maps.Copy(w.Header(), ro.router.headers)
	if ro.page != nil {
		w.Header().Set("Vary", "Accept")
	}
	target := ro.endpointFor(r)
	if target.handler == nil {
		ro.listMethods(w, r)
		return
	}
	r, err := ro.router.admitAndAuthenticate(e, r, target.options)
	if err == nil {
		err = ro.run(target, w, r)
	}
	if err != nil {
		ro.router.fail(w, r, err)
	}
}

func (ro *route) run(target endpoint, w http.ResponseWriter, r *http.Request) error {
	if ro.router.Middleware == nil {
		return target.handler(w, r)
	}
	return ro.router.Middleware(w, r, target.options, func(w http.ResponseWriter, r *http.Request) {
		if err := target.handler(w, r); err != nil {
			ro.router.fail(w, r, err)
		}
	})
}

func isRead(r *http.Request) bool { return r.Method == http.MethodGet || r.Method == http.MethodHead }

func (ro *route) endpointFor(r *http.Request) endpoint {
	if ro.options != nil && r.Method == http.MethodOptions && r.Header.Get("Access-Control-Request-Method") == "" {
		return endpoint{handler: ro.options}
	}
	if !ro.takes(r, r.Method) {
		return endpoint{}
	}
	if !isRead(r) {
		return ro.endpoints[r.Method]
	}
	if ro.page != nil && Negotiate(r) == Page {
		return endpoint{handler: ro.page}
	}
	return ro.endpoints[http.MethodGet]
}

func (ro *route) takes(r *http.Request, method string) bool {
	return method != http.MethodPatch || ro.patchable == nil || ro.patchable(r)
}

func (ro *route) methods() []string {
	allowed := []string{http.MethodOptions}
	for method := range ro.endpoints {
		allowed = append(allowed, method)
	}
	if ro.endpoints[http.MethodGet].handler != nil {
		allowed = append(allowed, http.MethodHead)
	}
	slices.Sort(allowed)
	return allowed
}

func (ro *route) listMethods(w http.ResponseWriter, r *http.Request) {
	allowed := slices.DeleteFunc(ro.methods(), func(method string) bool { return !ro.takes(r, method) })
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	if r.Method == http.MethodOptions {
		answerPreflight(w.Header(), r)
		w.WriteHeader(http.StatusNoContent)
		return
	}
	http.Error(w, "This address takes "+w.Header().Get("Allow")+".", http.StatusMethodNotAllowed)
}

// Sending returns a view of the router whose routes add headers to every
// reply, errors and preflights included.
func (rt *Router) Sending(headers http.Header) *Router {
	view := *rt
	view.headers = headers
	return &view
}

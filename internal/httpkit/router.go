// Package httpkit holds what every protocol shares: routing, authentication,
// negotiation, caching headers and the mapping of errors to replies.
package httpkit

import (
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Handler answers a request, or returns the error to answer with.
type Handler func(w http.ResponseWriter, r *http.Request) error

// Router sends each request to the route that has its very path, else to the first whose pattern matches it.
type Router struct {
	table  *table
	routes map[string]*route
	auth   Authenticator
	logger *slog.Logger
	// headers go with every reply of the routes that this router adds.
	headers http.Header
	layer   Layer
	admit   Admission
	explain ErrorPage
}

// Admission makes a request wait for its turn, or refuses it. release may be nil.
type Admission func(r *http.Request, pattern string) (release func(), err error)

// Admit sets the admission of all routes. Call it before adding any.
func (rt *Router) Admit(admit Admission) { rt.admit = admit }

// Layer runs around a route, once the caller is known. answer is the route's
// handler together with the reply to its error, so a layer sees all that is sent.
type Layer func(w http.ResponseWriter, r *http.Request, pattern string, answer http.HandlerFunc) error

// Use sets the layer of all routes. Call it before adding any.
func (rt *Router) Use(layer Layer) { rt.layer = layer }

// route is one pattern. It picks the method itself, since mux can turn a 405
// into a 404 and sends no Allow header.
type route struct {
	router   *Router
	pattern  string
	handlers map[string]Handler
	page     Handler
	options  Handler
}

// NewRouter makes an empty router. With a nil auth, every caller is a stranger.
func NewRouter(auth Authenticator, logger *slog.Logger) *Router {
	router := &Router{routes: map[string]*route{}, auth: auth, logger: logger}
	router.table = newTable(router.notFound)
	return router
}

// Get serves GET and HEAD.
func (rt *Router) Get(pattern string, h Handler) { rt.route(pattern).handlers[http.MethodGet] = h }

// Post serves POST.
func (rt *Router) Post(pattern string, h Handler) { rt.route(pattern).handlers[http.MethodPost] = h }

// Put serves PUT.
func (rt *Router) Put(pattern string, h Handler) { rt.route(pattern).handlers[http.MethodPut] = h }

// Delete serves DELETE.
func (rt *Router) Delete(pattern string, h Handler) {
	rt.route(pattern).handlers[http.MethodDelete] = h
}

// Options serves the OPTIONS requests that are no browser's preflight.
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

func (rt *Router) route(pattern string) *route {
	if rt.routes[pattern] == nil {
		rt.routes[pattern] = &route{router: rt, pattern: pattern, handlers: map[string]Handler{}}
		rt.table.add(pattern, rt.routes[pattern])
	}
	return rt.routes[pattern]
}

func (rt *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	SetCommonHeaders(w.Header())
	rt.table.ServeHTTP(w, r)
}

func (ro *route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	e := exchangeOf(w)
	defer e.leave()
	NameRoute(e, r, ro.pattern)
	maps.Copy(w.Header(), ro.router.headers)
	if ro.page != nil {
		w.Header().Set("Vary", "Accept")
	}
	handler := ro.handlerFor(r)
	if handler == nil {
		ro.listMethods(w, r)
		return
	}
	r, err := ro.router.receive(e, r)
	if err == nil {
		err = ro.run(handler, w, r)
	}
	if err != nil {
		ro.router.fail(w, r, err)
	}
}

func (ro *route) run(handler Handler, w http.ResponseWriter, r *http.Request) error {
	if ro.router.layer == nil {
		return handler(w, r)
	}
	return ro.router.layer(w, r, ro.pattern, func(w http.ResponseWriter, r *http.Request) {
		if err := handler(w, r); err != nil {
			ro.router.fail(w, r, err)
		}
	})
}

func (ro *route) handlerFor(r *http.Request) Handler {
	if ro.options != nil && r.Method == http.MethodOptions && r.Header.Get("Access-Control-Request-Method") == "" {
		return ro.options
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		return ro.handlers[r.Method]
	}
	if ro.page != nil && Negotiate(r) == Page {
		return ro.page
	}
	return ro.handlers[http.MethodGet]
}

func (ro *route) methods() []string {
	allowed := []string{http.MethodOptions}
	for method := range ro.handlers {
		allowed = append(allowed, method)
	}
	if ro.handlers[http.MethodGet] != nil {
		allowed = append(allowed, http.MethodHead)
	}
	slices.Sort(allowed)
	return allowed
}

func (ro *route) listMethods(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Allow", strings.Join(ro.methods(), ", "))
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

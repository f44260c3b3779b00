package httpkit

import (
	"net/http"
	"strings"

	"github.com/gorilla/mux"
)

// table keeps a mux for each first segment, since a mux tries its patterns one by one.
type table struct {
	// fixed are the patterns without a variable. They go first, so that no other hides one.
	fixed     map[string]http.Handler
	bySegment map[string]*mux.Router
	// wildcard are the patterns with a variable in their first segment. Every mux includes them.
	wildcard []tableRow
	notFound http.Handler
}

type tableRow struct {
	pattern string
	handler http.Handler
}

// anySegment keys the mux that has only the wildcard patterns. No segment holds a slash.
const anySegment = "/"

func newTable(notFound http.HandlerFunc) *table {
	t := &table{fixed: map[string]http.Handler{}, bySegment: map[string]*mux.Router{}, notFound: notFound}
	t.muxFor(anySegment)
	return t
}

func firstSegment(path string) string {
	segment, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return segment
}

func (t *table) muxFor(segment string) *mux.Router {
	if t.bySegment[segment] == nil {
		m := mux.NewRouter().UseEncodedPath().SkipClean(true)
		for _, row := range t.wildcard {
			handle(m, row.pattern, row.handler)
		}
		m.NotFoundHandler, t.bySegment[segment] = t.notFound, m
	}
	return t.bySegment[segment]
}

func (t *table) add(pattern string, handler http.Handler) {
	if !strings.Contains(pattern, "{") {
		t.fixed[pattern] = handler
		return
	}
	if segment := firstSegment(pattern); !strings.Contains(segment, "{") {
		handle(t.muxFor(segment), pattern, handler)
		return
	}
	t.wildcard = append(t.wildcard, tableRow{pattern, handler})
	for _, m := range t.bySegment {
		handle(m, pattern, handler)
	}
}

// handle compares a pattern's fixed ending first, which avoids most regular expressions.
func handle(m *mux.Router, pattern string, handler http.Handler) {
	ending := pattern[strings.LastIndex(pattern, "}")+1:]
	m.MatcherFunc(func(r *http.Request, _ *mux.RouteMatch) bool { return strings.HasSuffix(r.URL.EscapedPath(), ending) }).Path(pattern).Handler(handler)
}

func (t *table) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path := r.URL.EscapedPath()
	if handler := t.fixed[path]; handler != nil {
		handler.ServeHTTP(w, r)
		return
	}
	m := t.bySegment[firstSegment(path)]
	if m == nil {
		m = t.bySegment[anySegment]
	}
	m.ServeHTTP(w, r)
}

// Package public serves the pages for readers. They are rendered on the server,
// need no script, and load nothing from another host.
package public

import (
	"embed"
	"maps"
	"net/http"
	"slices"

	"pressmark/commands/drafts"
	"pressmark/domain/focus"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/wire"
	"pressmark/web/internal/backend"
	"pressmark/web/internal/citation"
	"pressmark/web/internal/layout"
)

//go:embed templates
var templateFiles embed.FS

var templates = layout.Templates(templateFiles, functions)

// Site holds the pages, and the queries and read models that they show.
type Site struct {
	Renderer *layout.Renderer
	Texts    Texts
	MaxQuery int // characters in a search

	backend.Queries
	Drafts *drafts.Service // for errata
	Shapes focus.Shapes    // a record without one cannot be edited
}

type builder func(*http.Request) (layout.View, error)

// with loads what the address names, and then shows it.
func with[T any](load func(*http.Request) (T, error), show func(*http.Request, T) (layout.View, error)) builder {
	return func(r *http.Request) (layout.View, error) {
		loaded, err := load(r)
		if err != nil {
			return layout.View{}, err
		}
		return show(r, loaded)
	}
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	adder := func(sharing layout.Sharing) func(builder, ...string) {
		return func(build builder, patterns ...string) {
			for _, pattern := range patterns {
				if handler := s.Renderer.Shared(sharing, build); sharing&layout.Browsers != 0 {
					r.Page(pattern, handler)
				} else {
					r.Get(pattern, handler)
				}
			}
		}
	}
	work, list := adder(layout.AllReaders), adder(layout.Strangers)
	own := func(build builder, pattern string) {
		r.Get(pattern, s.Renderer.Page(func(_ http.ResponseWriter, r *http.Request) (layout.View, error) { return build(r) }))
	}
	adder(layout.AllReaders|layout.Browsers)(s.read, wire.ContentsPattern, wire.ContentsSlugPattern)
	adder(layout.Strangers|layout.Browsers)(s.search, wire.SearchPattern)
	adder(layout.Strangers|layout.Browsers)(s.lookUp, "/dictionaries")
	cited := map[string]builder{
		"/contents/{idents}": s.read, "/library/{uuid}": s.title, "/magazines/{id}": s.magazine, "/issues/{id}": with(s.loadIssue, s.issue),
		"/issues/{id}/texts/{constituent}": with(s.loadIssue, s.constituent), "/dictionaries/{siglum}/articles/{id}": s.article,
		"/records/{qname}": with(s.loadRecord, s.record),
	}
	for _, pattern := range slices.Sorted(maps.Keys(cited)) {
		r.Get(citation.Prefix+pattern, getCitation(cited[pattern]))
	}
	r.Get("/suggestions", s.getSuggestions)

	list(s.home, "/")
	list(s.browse, "/browse", "/contents", "/contents/")
	list(s.series, "/series")
	list(s.author, "/authors")
	own(with(s.loadVersion, s.versions), "/versions/{idents}")
	work(with(s.loadVersion, s.compare), "/compare/{idents}")
	r.Page("/errata/{uuid}", s.Renderer.Page(s.errata))
	own(s.title, "/library/{uuid}")
	work(with(s.loadPDF, s.pdfPage), "/library/{uuid}/pages/{page}")
	r.Get("/library/{uuid}/pages/{page}/image", s.getPDFImage)
	list(s.magazines, "/magazines")
	list(s.magazine, "/magazines/{id}")
	work(with(s.loadIssue, s.issue), "/issues/{id}")
	work(with(s.loadIssue, s.issuePage), "/issues/{id}/pages/{page}")
	work(with(s.loadIssue, s.constituent), "/issues/{id}/texts/{constituent}")
	list(s.contributor, "/contributors")
	list(with(s.loadVolume, s.volume), "/volumes/{scans}")
	work(with(s.loadVolume, s.volumePage), "/volumes/{scans}/pages/{page}")
	list(s.lookUp, "/dictionaries/{siglum}", "/dictionaries/{siglum}/")
	work(s.article, "/dictionaries/{siglum}/articles/{id}", "/dictionaries/{siglum}/articles/{id}/deva")
	list(s.catalogue, "/records")
	list(with(s.loadRecord, s.recordOrSurvivor), "/records/{qname}")
	list(with(s.loadRecord, s.revisions), "/records/{qname}/revisions")
	for name := range textTitles {
		work(s.text(name), "/"+name, "/"+name+"/{rest:.*}")
	}
}

// view shows data through a template, with optional scripts that enhance it.
func view(template, title string, data any, scripts ...string) layout.View {
	return layout.View{Template: templates(template), Title: title, Data: data, Styles: []string{"pages.css"}, Scripts: scripts}
}

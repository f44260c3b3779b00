// Package public serves the pages for readers. They are rendered on the server,
// need no script, and load nothing from another host.
package public

import (
	"embed"
	"net/http"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/hits"
	"pressmark/projections/catalog"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

//go:embed templates
var templateFiles embed.FS

var templates = layout.Templates(templateFiles, functions)

// Site holds the pages, and the queries and read models that they show.
type Site struct {
	Renderer *layout.Renderer
	Texts    Texts
	Hits     *hits.Counter
	MaxQuery int // characters in a search

	Works        queries.Works
	BookSearch   queries.BookSearch
	Finder       queries.Finder
	Dictionaries queries.Dictionaries
	Volumes      queries.Volumes
	Periodicals  periodicals.Reader
	Records      catalog.Reader
	Library      library.Reader
}

type builder func(*http.Request) (layout.View, error)

func (s *Site) page(build builder) httpkit.Handler {
	return s.Renderer.Page(func(_ http.ResponseWriter, r *http.Request) (layout.View, error) { return build(r) })
}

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
	get := func(build builder, patterns ...string) {
		for _, pattern := range patterns {
			r.Get(pattern, s.page(build))
		}
	}
	r.Page(wire.ContentsPattern, s.page(s.read))
	r.Page(wire.ContentsSlugPattern, s.page(s.read))
	r.Page(wire.SearchPattern, s.page(s.search))
	r.Page("/dictionaries", s.page(s.lookUp))
	r.Get("/suggestions", s.getSuggestions)

	get(s.home, "/")
	get(s.browse, "/browse", "/contents", "/contents/")
	get(with(s.loadVersion, s.versions), "/versions/{idents}")
	get(with(s.loadVersion, s.compare), "/compare/{idents}")
	get(s.title, "/library/{uuid}")
	get(s.magazines, "/magazines")
	get(s.magazine, "/magazines/{id}")
	get(with(s.loadIssue, s.issue), "/issues/{id}")
	get(with(s.loadIssue, s.issuePage), "/issues/{id}/pages/{page}")
	get(with(s.loadIssue, s.constituent), "/issues/{id}/texts/{constituent}")
	get(s.contributor, "/contributors")
	get(with(s.loadVolume, s.volume), "/volumes/{scans}")
	get(with(s.loadVolume, s.volumePage), "/volumes/{scans}/pages/{page}")
	get(s.lookUp, "/dictionaries/{siglum}", "/dictionaries/{siglum}/")
	get(s.article, "/dictionaries/{siglum}/articles/{id}", "/dictionaries/{siglum}/articles/{id}/deva")
	get(s.catalogue, "/records")
	get(with(s.loadRecord, s.record), "/records/{qname}")
	get(with(s.loadRecord, s.revisions), "/records/{qname}/revisions")
	for name := range textTitles {
		get(s.text(name), "/"+name, "/"+name+"/{rest:.*}")
	}
}

// view shows data through a template, with optional scripts that enhance it.
func view(template, title string, data any, scripts ...string) layout.View {
	return layout.View{Template: templates[template], Title: title, Data: data, Styles: []string{"pages.css"}, Scripts: scripts}
}

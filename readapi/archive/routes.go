// Package archive serves published books and pages as the CNX archive does:
// contents, resources, extras, exports and legacy links, and what changed.
package archive

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/hits"
	"pressmark/internal/platform/wait"
	"pressmark/projections/rights"
	"pressmark/projections/settings"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// Server holds the archive's routes.
type Server struct {
	locate.Locator
	Rights   rights.Reader
	Settings settings.Reader
	Hits     *hits.Counter
	Cache    *Cache
	// OrderExport asks a worker to build a file that is missing.
	OrderExport func(ctx context.Context, work ident.Ident, format archive.Format) error
	// ShowNotice tells a browser that its file is being made. Without it, a browser waits like any client.
	ShowNotice func(http.ResponseWriter, *http.Request, httpkit.Notice) error

	router  *httpkit.Router
	exports wait.Watcher[exportState]
}

func (s *Server) works() queries.Works {
	return queries.Works{Locator: s.Locator, Settings: s.Settings}
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	s.router = r
	r.Get(wire.ContentsPattern, s.getContents)
	r.Get(wire.ContentsSlugPattern, s.getContents)
	r.Cache(wire.ContentsPattern, s.sendCached)
	r.Get("/resources/{hash}", s.getResource)
	r.Get("/resources/{hash}/{name:.*}", s.getResource)
	r.Get("/exports/{file}", s.getExport)
	r.Get("/exports/{file}/{name:.*}", s.getExport)
	r.Get("/extras", s.getSiteExtras(siteExtras...))
	for _, extra := range siteExtras {
		r.Get("/extras/"+extra.key, s.getSiteExtras(extra))
	}
	r.Get("/extras/{idents}", s.getExtras)
	r.Get("/diffs/{idents}", s.getDiff)
	r.Get("/content/{id}", s.getLegacy)
	r.Get("/content/{id}/{rest:.*}", s.getLegacy)
	r.Get("/recipes", s.getRecipes)
	r.Get("/recipes/{name}", s.getRecipe)
	r.Get("/recipes/{name}/versions", httpkit.Only(s.getRecipeVersions, access.Require(access.Administrators)))
	r.Get("/recipes/{name}/versions/{revision}", httpkit.Only(s.getRecipeVersion, access.Require(access.Administrators)))
	r.Get("/withdrawals", httpkit.Only(s.getWithdrawals, access.Require(access.Moderating...)))
}

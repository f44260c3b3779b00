// Package publishing serves the reads of the CNX publishing API: publications,
// licence and role requests, rights, and the moderators' queue and feed.
package publishing

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/rights"
	"pressmark/internal/http/httpkit"
	rightsmodel "pressmark/projections/rights"
	"pressmark/readapi/locate"
)

// Server holds the routes.
type Server struct {
	locate.Locator
	Rights rightsmodel.Reader
	// IdentifyBasic reads the credentials that a feed reader can send.
	IdentifyBasic func(ctx context.Context, username, password string) (access.Caller, error)
	// Vetted looks a user up. On a site with ModerateAll, vetting releases nothing.
	Vetted      func(ctx context.Context, username string) (bool, error)
	ModerateAll bool
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	r.Get("/publications/{id}", s.getPublication)
	r.Get("/publications/{id}/license-acceptances/{uid}", httpkit.Only(s.getRequests(rights.License), access.Require()))
	r.Get("/publications/{id}/role-acceptances/{uid}", httpkit.Only(s.getRequests(rights.Roles), access.Require()))
	r.Get("/contents/{uuid}/licensors", s.getList(licensorsOf))
	r.Get("/contents/{uuid}/roles", s.getList(rolesOf))
	r.Get("/contents/{uuid}/permissions", s.getList(permissionsOf))
	r.Get("/works", httpkit.Only(s.getWorks, access.Require()))
	r.Get("/works/{uuid}", httpkit.Only(s.getWork, access.Require()))
	r.Get("/moderations", httpkit.Only(s.getModerations, access.Require(access.Moderating...)))
	r.Get("/moderations/{id}", httpkit.Only(s.getModeration, access.Require(access.Moderating...)))
	r.Get("/trust/{username}", httpkit.Only(s.getTrust, access.Require(access.Moderating...)))
	r.Get("/feeds/moderations.rss", s.getFeed)
}

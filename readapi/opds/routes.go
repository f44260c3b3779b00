// Package opds serves the library to reading apps, as OPDS 1.2 and OPDS 2.
package opds

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/library"
	libraryapi "pressmark/readapi/library"
)

const (
	root1, root2 = "/opds", "/opds/v2"
	jsonType     = "application/opds+json"
)

// Server holds the routes.
type Server struct {
	Items    library.Reader
	Links    libraryapi.Links
	Site     httpkit.Site
	Name     string
	MaxQuery int
	// IdentifyBasic reads the credentials that a reading app can send.
	IdentifyBasic func(ctx context.Context, username, password string) (access.Caller, error)
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	for _, root := range []string{root1, root2} {
		for _, path := range []string{"{slash:/?}", "/search"} {
			r.Get(root+path, s.basic(s.getFeed))
		}
	}
	r.Get(root1+"/opensearch.xml", s.getSearchDescription)
	r.Get(root1+"/files/{id}/{name}", s.basic(s.getFile))
}

// basic asks again for a password that is wrong, or that a restricted file needs.
func (s *Server) basic(h httpkit.Handler) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		r, err := s.identify(r)
		if err == nil {
			err = h(w, r)
		}
		if fault.Is(err, fault.Forbidden) && !access.CallerOf(r.Context()).Known() {
			w.Header().Set("WWW-Authenticate", httpkit.BasicChallenge)
			return fault.New(fault.Unauthorized, "%w", err)
		}
		return err
	}
}

func (s *Server) identify(r *http.Request) (*http.Request, error) {
	username, password, sent := r.BasicAuth()
	if !sent {
		return r, nil
	}
	caller, err := s.IdentifyBasic(r.Context(), httpkit.Storable(username), password)
	if err == nil && !caller.Known() {
		err = fault.New(fault.Forbidden, "The username or the password is wrong.")
	}
	return r.WithContext(access.NewContext(r.Context(), caller)), err
}

func (s *Server) getFeed(w http.ResponseWriter, r *http.Request) error {
	f, err := s.feedFor(r)
	if err != nil {
		return err
	}
	if f.root == root2 || httpkit.Prefer(r, "application/atom+xml", jsonType) == jsonType {
		return httpkit.SendJSONAs(w, r, jsonType, f.asJSON())
	}
	return httpkit.SendXML(w, r, atomType, f.asAtom())
}

// getFile is an address that an app may keep. It leads to a fresh link.
func (s *Server) getFile(_ http.ResponseWriter, r *http.Request) error {
	id, err := httpkit.ID(r, "file")
	if err != nil {
		return err
	}
	item, file, err := s.Items.File(r.Context(), id)
	if fault.Is(err, fault.Unprocessable) {
		return access.Hidden.Refusal("file")
	}
	if err != nil {
		return err
	}
	if err := access.Decide(access.CallerOf(r.Context()), item.Standing).Refusal("file"); err != nil {
		return err
	}
	s.Links.Followed(r, item)
	link, err := s.Links.To(r, item, file)
	if err != nil {
		return err
	}
	return httpkit.Redirect{Status: http.StatusFound, Location: link}
}

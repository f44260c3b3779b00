// Package catalog serves the catalogue's records, revisions, outlines and lists.
package catalog

import (
	"context"
	"io"
	"net/http"
	"strconv"
	"time"

	"pressmark/domain/access"
	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
)

// Profiles holds the records that are users' profiles.
type Profiles interface {
	// Resolve reads any address, and refuses a profile that is not the caller's to see.
	Resolve(ctx context.Context, qname string) (record.ID, error)
	At(ctx context.Context, id record.ID, revision string) (record.Version, error)
	Revisions(ctx context.Context, id record.ID) ([]record.Revision, error)
}

// Server answers the routes that read.
type Server struct {
	Records  catalog.Reader
	Profiles Profiles
	Shapes   focus.Shapes
	Site     httpkit.Site

	MaxQuery, MaxResults int
}

// CrossOrigin lets a web editor on any site use the catalogue's routes.
var CrossOrigin = http.Header{
	"Access-Control-Allow-Methods": {"GET, HEAD, OPTIONS, POST, PUT"},
	"Access-Control-Allow-Headers": {"Authorization, Accept, Content-Type, Content-Encoding, If-Match, If-None-Match, Cache-Control, " +
		"X-Change-Message, X-Status, X-Outline-Attribution"},
	"Access-Control-Expose-Headers": {"ETag, Content-Disposition, Content-Type, Last-Modified, X-Status, X-Outline-Attribution"},
}

// Register adds the read routes.
func (s *Server) Register(r *httpkit.Router) {
	for path, h := range map[string]recordHandler{
		"": s.getGraph, "/revision/{revision}": s.getGraph, "/focusgraph": s.getFocus, "/revision/{revision}/focusgraph": s.getFocus,
		"/revisions": s.getRevisions, "/backlinks": s.getBacklinks, "/inverses": s.getInverses,
	} {
		r.Get("/{qname:"+record.AddressPattern+"}"+path, s.addressed(h))
	}
	r.Get("/outline/{scans}", httpkit.Bearer(s.getSheet))
	r.Get("/outline/csv/{scans}", httpkit.Bearer(s.getSheet))
	r.Get("/outline/tree/{scans}", httpkit.Bearer(s.getTree))
	r.Get("/ID/{prefix}", httpkit.Bearer(s.getCounter))
	r.Get("/catalog/search", httpkit.Bearer(s.getSearch))
}

type recordHandler func(http.ResponseWriter, *http.Request, record.ID) error

func (s *Server) addressed(h recordHandler) httpkit.Handler {
	return httpkit.Bearer(func(w http.ResponseWriter, r *http.Request) error {
		id, err := s.Profiles.Resolve(r.Context(), httpkit.Var(r, "qname"))
		if err != nil {
			return err
		}
		return h(w, r, id)
	})
}

func (s *Server) getCounter(w http.ResponseWriter, r *http.Request) error {
	prefix := record.Prefix(httpkit.Var(r, "prefix"))
	highest, counted, err := s.Records.Counter(r.Context(), prefix)
	if err == nil {
		err = prefix.Check(counted)
	}
	switch {
	case err != nil:
		return err
	case !counted:
		return fault.New(fault.NotFound, "No id has been reserved with the prefix %s.", prefix)
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, string(prefix.ID(highest))) // a client that left needs no answer
	return nil
}

// admit refuses a caller who may not see something, and else lets caches keep
// it if anyone may. They must ask before each use, as editors need the newest.
func (s *Server) admit(w http.ResponseWriter, r *http.Request, secrecy record.Secrecy, id record.ID) error {
	err := secrecy.Check(access.CallerOf(r.Context()), id)
	s.Site.Cache(w, secrecy == record.Public, 0)
	return err
}

// sendRevision answers with a body whose ETag is a revision. It renders none
// for a HEAD, with which editors watch a record, nor for a 304.
func sendRevision(w http.ResponseWriter, r *http.Request, revision string, date time.Time, mediaType string, render func() ([]byte, error)) (err error) {
	unchanged := revision != "" && httpkit.Unchanged(r, revision)
	var body []byte
	if !unchanged && r.Method != http.MethodHead {
		if body, err = render(); err != nil {
			return err
		}
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	}
	if revision != "" {
		w.Header().Set("ETag", `"`+revision+`"`)
		w.Header().Set("Last-Modified", date.UTC().Format(http.TimeFormat))
	}
	if w.Header().Set("Content-Type", mediaType); unchanged {
		w.WriteHeader(http.StatusNotModified)
	}
	_, _ = w.Write(body) // a client that left needs no answer
	return nil
}

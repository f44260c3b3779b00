package catalog

import (
	"encoding/json"
	"net/http"
	"time"

	"strconv"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/rdfjson"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/memory"
	model "pressmark/projections/catalog"
	"pressmark/readapi/wire"
)

const turtleType = "text/turtle; charset=utf-8"

// formatFor gives Turtle unless the caller prefers RDF/JSON.
func formatFor(w http.ResponseWriter, r *http.Request) (mediaType string, write func(*rdf.Graph) []byte) {
	w.Header().Set("Vary", "Accept")
	if chosen := httpkit.Prefer(r, "text/turtle", "application/json", "application/rdf+json"); chosen != "text/turtle" {
		return chosen, rdfjson.Write
	}
	return turtleType, record.Turtle
}

func (s *Server) getGraph(w http.ResponseWriter, r *http.Request, id record.ID) error {
	if httpkit.Negotiate(r) == httpkit.Page && id.Type() != record.Profile && httpkit.Var(r, "revision") == "" {
		return httpkit.Redirect{Status: http.StatusSeeOther, Location: s.Site.URL(r, wire.RecordPage(id))}
	}
	return s.sendGraph(w, r, id, nil)
}

func (s *Server) getFocus(w http.ResponseWriter, r *http.Request, id record.ID) error {
	shape, err := s.Shapes.Of(id)
	if err != nil {
		return err
	}
	return s.sendGraph(w, r, id, func(g *rdf.Graph) *rdf.Graph { return shape.Cut(g, id) })
}

// sendGraph sends the whole record if cut is nil.
func (s *Server) sendGraph(w http.ResponseWriter, r *http.Request, id record.ID, cut func(*rdf.Graph) *rdf.Graph) error {
	if id.Type() == record.Profile {
		return s.sendProfile(w, r, id, cut)
	}
	entry, err := s.find(w, r, id, cut != nil)
	if revision := httpkit.Var(r, "revision"); err == nil && revision != "" {
		entry, err = s.Records.At(r.Context(), entry, revision)
	}
	if err != nil {
		return err
	}
	mediaType, write := formatFor(w, r)
	return sendRevision(w, r, entry.Revision, entry.Date, mediaType, func() ([]byte, error) {
		if cut == nil && mediaType == turtleType {
			return model.Stored(r.Context(), s.Records.Blobs, entry.Graph)
		}
		g, err := model.StoredGraph(r.Context(), s.Records.Blobs, entry.Graph)
		if err != nil {
			return nil, err
		}
		return render(g, write, cut), nil
	})
}

func (s *Server) find(w http.ResponseWriter, r *http.Request, id record.ID, described bool) (record.Entry, error) {
	entry, err := s.Records.Find(r.Context(), id, described)
	if err != nil {
		return entry, err
	}
	return entry, s.authorize(w, r, entry.Secrecy, id)
}

func render(g *rdf.Graph, write func(*rdf.Graph) []byte, cut func(*rdf.Graph) *rdf.Graph) []byte {
	if cut != nil {
		g = cut(g)
	}
	return write(g)
}

func (s *Server) sendProfile(w http.ResponseWriter, r *http.Request, id record.ID, cut func(*rdf.Graph) *rdf.Graph) error {
	version, err := s.Profiles.At(r.Context(), id, httpkit.Var(r, "revision"))
	if err != nil {
		return err
	}
	canonical := "/" + id.QName()
	if cut != nil {
		canonical += "/focusgraph"
	}
	w.Header().Set("Link", "<"+s.Site.URL(r, canonical)+`>; rel="canonical"`)
	mediaType, write := formatFor(w, r)
	return sendRevision(w, r, version.Revision, version.Date, mediaType, func() ([]byte, error) {
		if err := memory.Hold(r.Context(), "Reading this profile", record.Cost(version.Turtle)); err != nil {
			return nil, err
		}
		g, err := record.Parse(version.Turtle)
		if err != nil {
			return nil, err
		}
		return render(g, func(g *rdf.Graph) []byte { record.NotAPerson(g, id); return write(g) }, cut), nil
	})
}

type revisionView struct {
	ID       string          `json:"revId"`
	Date     string          `json:"date"`
	User     string          `json:"user"`
	Message  string          `json:"message"`
	Lang     string          `json:"lang"`
	Warnings json.RawMessage `json:"warnings,omitempty"`
}

func (s *Server) getRevisions(w http.ResponseWriter, r *http.Request, id record.ID) error {
	revisions, err := s.revisions(w, r, id)
	if err != nil {
		return err
	}
	views := make([]revisionView, len(revisions))
	for i, v := range revisions {
		views[i] = revisionView{v.ID, v.Date.UTC().Format(time.RFC3339), v.By.QName(), v.Message.Text, v.Message.Lang, v.Warnings}
	}
	return httpkit.SendJSON(w, r, views)
}

func (s *Server) revisions(w http.ResponseWriter, r *http.Request, id record.ID) ([]record.Revision, error) {
	if id.Type() == record.Profile {
		return s.Profiles.Revisions(r.Context(), id)
	}
	entry, err := s.find(w, r, id, false)
	if err != nil {
		return nil, err
	}
	return s.Records.Revisions(r.Context(), entry.ID)
}

// authorize refuses a caller who may not see something, and else lets caches keep
// it if anyone may. They must revalidate before each use, as editors need the newest.
func (s *Server) authorize(w http.ResponseWriter, r *http.Request, secrecy record.Secrecy, id record.ID) error {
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

package catalog

import (
	"net/http"
	"strings"

	"io"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
)

const defaultLimit = 50

type list[T any] struct {
	Total int `json:"total"`
	Items []T `json:"items"`
}

func (s *Server) page(r *http.Request) (catalog.Page, error) {
	window, err := httpkit.WindowOf(r, defaultLimit, s.MaxResults)
	return catalog.Page(window), err
}

func clearance(r *http.Request) record.Secrecy {
	return record.Clearance(access.CallerOf(r.Context()))
}

// checkTarget lets through a resource without a record, as links may name one.
func (s *Server) checkTarget(r *http.Request, id record.ID) error {
	entry, err := s.Records.Find(r.Context(), id, true)
	switch {
	case fault.Is(err, fault.NotFound):
		return nil
	case err != nil:
		return err
	}
	return entry.Secrecy.Check(access.CallerOf(r.Context()), id)
}

type backlinkView struct {
	Record   string  `json:"record"`
	Label    string  `json:"label"`
	Lang     string  `json:"lang"`
	Subject  *string `json:"subject"`
	Property string  `json:"property"`
	Inverse  *string `json:"inverse"`
}

func (s *Server) getBacklinks(w http.ResponseWriter, r *http.Request, id record.ID) error {
	page, err := s.page(r)
	if err == nil {
		err = s.checkTarget(r, id)
	}
	if err != nil {
		return err
	}
	links, total, err := s.Records.Backlinks(r.Context(), id, clearance(r), page)
	if err != nil {
		return err
	}
	views := make([]backlinkView, len(links))
	for i, l := range links {
		inverse := record.Inverses[rdf.IRI(l.Property)].Value
		views[i] = backlinkView{l.Record.QName(), l.Title.Text, l.Title.Lang, httpkit.OrNull(shortName(l.Subject)), shortName(l.Property), httpkit.OrNull(shortName(inverse))}
	}
	return httpkit.SendJSON(w, r, list[backlinkView]{total, views})
}

func shortName(iri string) string {
	if qname, ok := record.Prefixes.Shorten(iri); ok {
		return qname
	}
	return iri
}

func (s *Server) getInverses(w http.ResponseWriter, r *http.Request, id record.ID) error {
	if err := s.checkTarget(r, id); err != nil {
		return err
	}
	g, err := s.Records.Inverses(r.Context(), id, clearance(r))
	if err != nil {
		return err
	}
	mediaType, write := formatFor(w, r)
	httpkit.NewEntity(mediaType, write(g)).Send(w, r)
	return nil
}

type hitView struct {
	Resource string `json:"resource"`
	Type     string `json:"type"`
	Record   string `json:"record"`
	Label    string `json:"label"`
	Lang     string `json:"lang"`
}

func (s *Server) getSearch(w http.ResponseWriter, r *http.Request) error {
	query, err := s.query(r)
	if err != nil {
		return err
	}
	hits, total, err := s.Records.Search(r.Context(), query)
	if err != nil {
		return err
	}
	views := make([]hitView, len(hits))
	for i, h := range hits {
		views[i] = hitView{h.Resource.QName(), h.Resource.Type().Class(), h.Record.QName(), h.Label.Text, h.Label.Lang}
	}
	return httpkit.SendJSON(w, r, list[hitView]{total, views})
}

func (s *Server) query(r *http.Request) (q catalog.Query, err error) {
	if q.Text, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return q, err
	}
	q.Type, q.Clearance = record.Type(strings.ToUpper(httpkit.Query(r, "type"))), clearance(r)
	switch {
	case q.Text == "":
		return q, fault.New(fault.Invalid, "Give the words to look for in q.")
	case q.Type != "" && q.Type.Class() == "":
		return q, fault.New(fault.Invalid, "type must be the prefix of a type of record, such as P or MW, not %.40q.", q.Type)
	}
	q.Page, err = s.page(r)
	return q, err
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

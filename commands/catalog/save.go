package catalog

import (
	"cmp"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/http/httpkit"
)

// save is what the headers of a write say.
type save struct {
	caller   access.Caller
	stamp    record.Stamp
	message  record.Message
	expected record.Expected
}

func (s *Service) readSave(r *http.Request, batch bool) (c save, err error) {
	const header = "X-Change-Message"
	c.caller, c.expected = access.CallerOf(r.Context()), httpkit.Tags(r, "If-Match")
	if c.message, err = record.ParseMessage(header, r.Header.Get(header), s.Limits.Message); err != nil {
		return c, err
	}
	c.stamp, err = s.stamp(r.Context(), batch)
	return c, err
}

func (c save) revised(now record.Record) *record.Revised {
	return &record.Revised{By: c.stamp.By, Message: c.message.Or(now.Exists())}
}

// guarded makes a change that the caller may make, and logs it.
func (c save) guarded(id record.ID, now record.Record, g *rdf.Graph, change func() error) (*record.Revised, error) {
	next, locks := c.revised(now), record.LocksOf(g)
	if err := cmp.Or(record.CheckNotHidden(c.caller, g, id), c.expected.Check(id, now.Head.Revision)); err != nil {
		return nil, err
	}
	if err := change(); err != nil {
		return nil, err
	}
	if id.Type() != record.Profile {
		c.stamp.LogSave(g, id, now.Exists(), next.Message)
	}
	return next, locks.Check(c.caller, g, id)
}

// addressed finds the resource before it asks for rights, so that an address
// that names none is a 404 for everyone.
func (s *Service) addressed(h func(http.ResponseWriter, *http.Request, record.ID) error, forRecords, forProfiles []access.Group) httpkit.Handler {
	return httpkit.Bearer(func(w http.ResponseWriter, r *http.Request) error {
		id, err := s.Profiles.Resolve(r.Context(), httpkit.Var(r, "qname"))
		if err != nil {
			return err
		}
		groups := forRecords
		if id.Type() == record.Profile {
			groups = forProfiles
		}
		if groups == nil {
			return h(w, r, id)
		}
		return httpkit.Bearer(func(w http.ResponseWriter, r *http.Request) error { return h(w, r, id) }, access.Require(groups...))(w, r)
	})
}

func (s *Service) readGraph(w http.ResponseWriter, r *http.Request) (save, *rdf.Graph, error) {
	body, charset, err := httpkit.TypedBody(w, r, s.Limits.Body, "text/turtle", "application/x-turtle", "application/n-triples")
	if err != nil {
		return save{}, nil, err
	}
	c, err := s.readSave(r, false)
	if err != nil {
		return c, nil, err
	}
	g, err := s.parse(body, charset)
	return c, g, err
}

func (s *Service) parse(body []byte, charset string) (*rdf.Graph, error) {
	g, _, err := turtle.Read(body, turtle.Options{Charset: charset, MaxNesting: s.Limits.Nesting, MaxTriples: s.Limits.Triples})
	return g, err
}

func (s *Service) putFocus(w http.ResponseWriter, r *http.Request, id record.ID) error {
	r.Header.Del("If-Match") // a new record has no revision to match
	return s.saveFocus(w, r, id, func(_ save, exists bool) error {
		if exists {
			return record.ErrExists(id)
		}
		return nil
	})
}

func (s *Service) postFocus(w http.ResponseWriter, r *http.Request, id record.ID) error {
	return s.saveFocus(w, r, id, func(c save, exists bool) error {
		switch {
		case !exists:
			return record.ErrNoSuch(id)
		case len(c.expected) == 0:
			return fault.New(fault.Invalid, "An update needs If-Match, with the ETag of the revision that it changes.")
		}
		return nil
	})
}

func (s *Service) saveFocus(w http.ResponseWriter, r *http.Request, id record.ID, allow func(c save, exists bool) error) error {
	shape, err := s.Shapes.Of(id)
	if err != nil {
		return err
	}
	c, body, err := s.readGraph(w, r)
	if err != nil {
		return err
	}
	if err := shape.Check(body, id); err != nil {
		return err
	}
	home, err := s.home(r, id)
	if err != nil {
		return err
	}
	result, err := s.revise(r.Context(), home, func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		if err := allow(c, now.Exists()); err != nil {
			return nil, err
		}
		return c.guarded(home, now, g, func() error { shape.Replace(g, body, id); return nil })
	})
	if err == nil {
		s.acknowledge(w, r, result)
	}
	return err
}

// home is the record that holds a resource, or would.
func (s *Service) home(r *http.Request, id record.ID) (record.ID, error) {
	if id.Type() == record.Profile {
		return id, nil
	}
	entry, err := s.Index.Find(r.Context(), id, true)
	switch {
	case fault.Is(err, fault.NotFound):
		return id, nil
	case err != nil:
		return id, err
	}
	return entry.ID, entry.Secrecy.Check(access.CallerOf(r.Context()), entry.ID)
}

func (s *Service) putGraph(w http.ResponseWriter, r *http.Request, id record.ID) error {
	c, body, err := s.readGraph(w, r)
	if err != nil {
		return err
	}
	result, err := s.revise(r.Context(), id, func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		if err := c.expected.Check(id, now.Head.Revision); err != nil {
			return nil, err
		}
		return c.revised(now), overwrite(g, body, id)
	})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/turtle; charset=utf-8")
	s.acknowledge(w, r, result)
	_, _ = w.Write(result.turtle) // a client that left needs no answer
	return nil
}

func overwrite(g, body *rdf.Graph, id record.ID) error {
	switch {
	case id.Type().Class() == "":
		return fault.New(fault.NotFound, "%s has no record of its own. Write the record that holds it.", id.QName())
	case body.Len() == 0:
		return fault.New(fault.Invalid, "The body holds no triples, and a record cannot be empty.")
	}
	*g = *body
	return nil
}

package annotations

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

const (
	maxBody   = 512 << 10
	onOnePage = 1000
)

// Register adds the routes of the W3C Web Annotation Protocol, and the export.
// Those that only read are here too, since annotations are in no read model.
func (s *Service) Register(r *httpkit.Router) {
	for _, container := range []string{"/annotations", "/annotations/"} {
		r.Get(container, s.getContainer)
		r.Post(container, s.post, httpkit.NotResumable)
	}
	r.Get("/annotations/export", s.export)
	r.Get("/annotations/{annotation}", s.get)
	r.Put("/annotations/{annotation}", s.put)
	r.Delete("/annotations/{annotation}", s.remove)
}

func callerOf(r *http.Request) access.Caller { return access.CallerOf(r.Context()) }

// idOf is no annotation's id if the address has none.
func idOf(r *http.Request) uuid.UUID {
	id, _ := uuid.Parse(httpkit.Var(r, "annotation"))
	return id
}

func (s *Service) send(w http.ResponseWriter, r *http.Request, status int, p Placed, err error) error {
	if err != nil {
		return err
	}
	d, h := s.documentOf(r, p), w.Header()
	if d.Context = jsonLDContext; status == http.StatusCreated {
		h.Set("Location", d.ID)
	}
	h.Set("Content-Type", mediaType)
	h.Set("ETag", strconv.Quote(p.Tag()))
	h.Set("Allow", "GET, HEAD, OPTIONS, PUT, DELETE")
	h.Set("Link", `<http://www.w3.org/ns/ldp#Resource>; rel="type"`)
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(d) // only a client that has left fails it
	return nil
}

func (s *Service) get(w http.ResponseWriter, r *http.Request) error {
	p, err := s.Get(r.Context(), callerOf(r), idOf(r))
	return s.send(w, r, http.StatusOK, p, err)
}

func decode(w http.ResponseWriter, r *http.Request) (cmd Highlight, err error) {
	if _, err := asReader(r.Context(), callerOf(r)); err != nil {
		return cmd, err
	}
	d, err := httpkit.Decode[submitted](w, r, maxBody)
	if cmd.Caller = callerOf(r); err == nil {
		cmd.Target, cmd.Colour, cmd.Note, err = d.read()
	}
	return cmd, err
}

func (s *Service) post(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode(w, r)
	if err != nil {
		return err
	}
	p, err := cmd.Run(r.Context(), s)
	return s.send(w, r, http.StatusCreated, p, err)
}

func (s *Service) put(w http.ResponseWriter, r *http.Request) error {
	sent, err := decode(w, r)
	if err != nil {
		return err
	}
	cmd := Change{Caller: sent.Caller, ID: idOf(r), Tags: httpkit.Tags(r, "If-Match"), Note: &sent.Note}
	if sent.Colour != "" {
		cmd.Colour = &sent.Colour
	}
	if !sent.Target.Quote.Empty() {
		cmd.Target = &sent.Target
	}
	p, err := cmd.Run(r.Context(), s)
	return s.send(w, r, http.StatusOK, p, err)
}

func (s *Service) remove(w http.ResponseWriter, r *http.Request) error {
	err := Remove{Caller: callerOf(r), ID: idOf(r), Tags: httpkit.Tags(r, "If-Match")}.Run(r.Context(), s)
	return httpkit.StatusUnless(err, w, http.StatusNoContent)
}

// collection is an AnnotationCollection or an AnnotationPage.
type collection struct {
	Context    any         `json:"@context,omitempty"`
	ID         string      `json:"id"`
	Type       any         `json:"type"`
	Total      *int        `json:"total,omitempty"`
	First      *collection `json:"first,omitempty"`
	Last       string      `json:"last,omitempty"`
	PartOf     string      `json:"partOf,omitempty"`
	StartIndex *int        `json:"startIndex,omitempty"`
	Prev       string      `json:"prev,omitempty"`
	Next       string      `json:"next,omitempty"`
	Items      []document  `json:"items,omitzero"`
}

// asked is the notebook that the parameter "source" names, or else all of them, which are yet to be filled.
func (s *Service) asked(r *http.Request) ([]Notebook, error) {
	if source := httpkit.Query(r, "source"); source != "" {
		n, err := s.Notebook(r.Context(), callerOf(r), source)
		return []Notebook{n}, err
	}
	return s.Notebooks(r.Context(), callerOf(r))
}

func (s *Service) filled(r *http.Request, n Notebook) (Notebook, error) {
	if len(n.Items) == n.Count {
		return n, nil
	}
	return s.Notebook(r.Context(), callerOf(r), n.Work.String())
}

// page places only the notebooks that reach into the window. It also counts the annotations in all.
func (s *Service) page(r *http.Request, window httpkit.Window) (items []document, total int, err error) {
	notebooks, err := s.asked(r)
	items = []document{}
	for i := 0; i < len(notebooks) && err == nil; i++ {
		n, skipped := notebooks[i], max(0, window.Offset-total)
		if total += n.Count; skipped < n.Count && len(items) < window.Limit {
			n, err = s.filled(r, n)
			for _, p := range httpkit.Cut(n.Items, httpkit.Window{Offset: skipped, Limit: window.Limit - len(items)}) {
				items = append(items, s.documentOf(r, p))
			}
		}
	}
	return items, total, err
}

func (s *Service) getContainer(w http.ResponseWriter, r *http.Request) error {
	window := httpkit.PageOf(r, onOnePage)
	items, total, err := s.page(r, window)
	if err != nil {
		return err
	}
	address := func(page int) string {
		query := url.Values{}
		if source := httpkit.Query(r, "source"); source != "" {
			query.Set("source", source)
		}
		if page > 0 {
			query.Set("page", strconv.Itoa(page))
		}
		return s.Site.URL(r, (&url.URL{Path: "/annotations/", RawQuery: query.Encode()}).String())
	}
	previous, next, last := window.Around(total)
	page := collection{ID: address(window.Page()), Type: "AnnotationPage", PartOf: address(0), StartIndex: &window.Offset, Items: items}
	if previous > 0 {
		page.Prev = address(previous)
	}
	if next > 0 {
		page.Next = address(next)
	}
	if r.URL.Query().Has("page") {
		page.Context = jsonLDContext
		return httpkit.SendJSONAs(w, r, mediaType, page)
	}
	w.Header().Set("Allow", "GET, HEAD, OPTIONS, POST")
	w.Header().Set("Accept-Post", mediaType)
	w.Header().Set("Link", `<http://www.w3.org/ns/ldp#BasicContainer>; rel="type", <http://www.w3.org/TR/annotation-protocol/>; rel="http://www.w3.org/ns/ldp#constrainedBy"`)
	return httpkit.SendJSONAs(w, r, mediaType, collection{
		Context: append([]any{"http://www.w3.org/ns/ldp.jsonld"}, jsonLDContext...), ID: address(0), Type: []string{"BasicContainer", "AnnotationCollection"},
		Total: &total, First: &page, Last: address(max(1, last)),
	})
}

// export sends the annotations as one file, a work at a time.
func (s *Service) export(w http.ResponseWriter, r *http.Request) error {
	notebooks, err := s.asked(r)
	if err != nil {
		return err
	}
	each := func(write func(Notebook) error) (err error) {
		for _, n := range notebooks {
			if n, err = s.filled(r, n); err == nil && n.Count > 0 {
				err = write(n)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	switch format := httpkit.Query(r, "format"); format {
	case "", "markdown":
		w.Header().Set("Content-Disposition", `attachment; filename="highlights.md"`)
		return httpkit.Stream(w, r, "text/markdown; charset=utf-8", func(out io.Writer) error {
			return each(func(n Notebook) error { return n.writeMarkdown(out, s.Site.ReaderURL(r, "")) })
		})
	case "jsonl":
		w.Header().Set("Content-Disposition", `attachment; filename="highlights.jsonl"`)
		return httpkit.Stream(w, r, "application/jsonl", func(out io.Writer) error {
			return each(func(n Notebook) (err error) {
				for i := 0; i < len(n.Items) && err == nil; i++ {
					d := s.documentOf(r, n.Items[i])
					d.Context = jsonLDContext
					err = json.NewEncoder(out).Encode(d)
				}
				return err
			})
		})
	default:
		return fault.New(fault.Invalid, "'format' must be markdown or jsonl, not %.40q.", format)
	}
}

package archive

import (
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

const xhtmlType = "application/xhtml+xml; charset=utf-8"

// cacheKey is all of a request that decides a body below /contents.
type cacheKey struct {
	host     string // empty if the public URL is set
	idents   string
	format   httpkit.Format
	collated bool
}

// cacheKeyOf reports false for a request that is not for a body of the archive.
func (s *Server) cacheKeyOf(r *http.Request) (key cacheKey, ok bool) {
	rest, ok := strings.CutPrefix(r.URL.Path, "/contents/")
	idents, slug, _ := strings.Cut(rest[:len(rest)-len(extensionOf(rest))], "/")
	key = cacheKey{idents: idents, format: httpkit.Negotiate(r), collated: true}
	if s.Site.PublicURL == "" {
		key.host = r.Host
	}
	if r.URL.RawQuery != "" && r.URL.Query().Has("as_collated") {
		key.collated = httpkit.Truthy(r.URL.Query().Get("as_collated"))
	}
	return key, ok && !s.router.Reserved(wire.ContentsPattern, slug) && key.format != httpkit.Page
}

func extensionOf(path string) string {
	for _, extension := range [...]string{".json", ".html"} {
		if strings.HasSuffix(path, extension) {
			return extension
		}
	}
	return ""
}

// response is a body with all that is needed to send it again.
type response struct {
	entity       *httpkit.Entity
	link         []string
	cacheControl []string
	// works are those that it is made from: a page, a book, or both.
	works     []uuid.UUID
	standings []access.Standing
}

// public checks access again on each cache hit.
func (re *response) public() bool {
	for _, standing := range re.standings {
		if access.Decide(access.Caller{}, standing) != access.Public {
			return false
		}
	}
	return true
}

// sendCached is the httpkit.Cache of /contents.
func (s *Server) sendCached(w http.ResponseWriter, r *http.Request) bool {
	key, ok := s.cacheKeyOf(r)
	if !ok {
		return false
	}
	hit, _ := s.Cache.Get(r.Context(), key.shared()).(*response)
	if hit == nil || !hit.public() {
		return false
	}
	s.send(w, r, hit)
	return true
}

func (s *Server) send(w http.ResponseWriter, r *http.Request, re *response) {
	w.Header()["Link"], w.Header()["Cache-Control"] = re.link, re.cacheControl
	re.entity.Send(w, r)
	if r.Method == http.MethodGet {
		s.Hits.Count(re.works...)
	}
}

func (s *Server) getContents(w http.ResponseWriter, r *http.Request) error {
	key, ok := s.cacheKeyOf(r)
	if !ok {
		return fault.New(fault.NotFound, "Nothing is served at this address.")
	}
	ticket := s.Cache.Ticket()
	target, err := s.PublishedOrPending(r, key.idents)
	if err != nil {
		return err
	}
	re, err := s.render(r, key, target)
	if err != nil {
		return err
	}
	if re.public() {
		s.Cache.Put(key.shared(), re, ticket)
	}
	s.send(w, r, re)
	return nil
}

func (s *Server) render(r *http.Request, key cacheKey, target locate.Target) (*response, error) {
	v, err := s.viewOf(r, key, target)
	if err != nil {
		return nil, err
	}
	re := &response{works: []uuid.UUID{target.Work.UUID}, standings: []access.Standing{target.Work.Standing}}
	if target.Page != "" && v.Version.Kind == content.Page {
		re.works, re.standings = append(re.works, v.Work.UUID), append(re.standings, v.Work.Standing)
	}
	re.link = []string{"<" + v.canonURL + `> ;rel="Canonical"`}
	re.cacheControl = []string{s.Site.CacheControl(re.public(), ageOf(target))}
	if re.public() && !target.Version.State.Settled() {
		re.cacheControl = []string{"no-cache, no-store, must-revalidate"}
	}
	if key.format == httpkit.XHTML {
		re.entity = httpkit.NewEntity(xhtmlType, v.xhtml())
		return re, nil
	}
	if v.history, err = s.historyOf(r.Context(), v); err != nil {
		return nil, err
	}
	re.entity, err = httpkit.JSONEntity(v.describe())
	return re, err
}

// ageOf is brief for a book and for what is read in one, as a rebake changes both.
func ageOf(target locate.Target) time.Duration {
	if target.Work.Kind == content.Book {
		return locate.Brief
	}
	return httpkit.Forever
}

// Package springs serves magazines through the Blue Mountain Springs API.
package springs

import (
	"context"
	_ "embed"
	"io"
	"net/http"
	"net/url"

	"golang.org/x/sync/semaphore"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/memory"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

const (
	asJSON = "application/json"
	asTEI  = tei.MediaType
	asText = "text/plain"
	asCSV  = "text/csv"
	asRDF  = "application/rdf+xml"
	asHTML = "text/html"
	inUTF8 = "; charset=utf-8"
)

// Server answers below /springs.
type Server struct {
	Reader   periodicals.Reader
	Site     httpkit.Site
	MaxQuery int // characters in a byline to look for
	// Parsers is not used.
	//
	// Deprecated: TEI files draw on the process's memory budget.
	Parsers *semaphore.Weighted
}

// format is a media type, and how a route answers in it.
type format struct {
	mediaType string
	answer    func(call) error
}

// Register adds the routes. The first format of each is its default.
func (s *Server) Register(router *httpkit.Router) {
	for _, mount := range wire.Mounts() {
		get := func(pattern string, answer func(call) error) { router.Get(mount+"/springs"+pattern, s.handler(answer)) }
		get("/magazines", call.magazines)
		get("/magazines/{id}", withWork(negotiate(format{asJSON, call.magazine})))
		get("/issues/{id}", withWork(negotiate(format{asJSON, call.issue}, format{asTEI, call.issueTEI}, format{asText, call.issueText}, format{asRDF, call.issueRDF})))
		get("/constituents/{id}", withWork(negotiate(format{asJSON, call.constituents})))
		get("/constituent/{id}/{constituent}", withWork(negotiate(format{asText, call.constituentText}, format{asTEI, call.constituentTEI})))
		get("/text/constituent/{id}/{constituent}", withWork(call.constituentText))
		get("/contributors/{id}", withWork(negotiate(format{asJSON, call.contributors}, format{asCSV, call.contributorsCSV})))
		get("/contributions", negotiate(format{asJSON, withByline(call.contributions)}, format{asTEI, withByline(call.contributionsTEI)}))
		get("{slash:/?}", call.toGuide)
		get("/docs", func(c call) error { return c.showGuide(http.StatusOK) })
		get("/{unknown:.*}", func(c call) error { return c.showGuide(http.StatusNotFound) })
	}
}

// call is one request.
type call struct {
	*Server
	w    http.ResponseWriter
	r    *http.Request
	base string

	work   periodicals.Work   // that the address names
	issues []periodicals.Work // the work itself, or those of its issues that the caller may read
}

func (s *Server) handler(answer func(call) error) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Vary", "Accept")
		err := answer(call{Server: s, w: w, r: r, base: s.Site.URL(r, wire.MountOf(r)+"/springs")})
		if fault.Is(err, fault.NotFound) {
			s.Site.Cache(w, false, 0)
			w.WriteHeader(http.StatusBadRequest) // with no body, as clients of Springs expect
			return nil
		}
		return err
	}
}

func negotiate(formats ...format) func(call) error {
	var offers []string
	answers := map[string]func(call) error{}
	for _, f := range formats {
		offers, answers[f.mediaType] = append(offers, f.mediaType), f.answer
	}
	return func(c call) error {
		chosen, err := httpkit.Choose(c.r, offers...)
		if err != nil {
			return err
		}
		return answers[chosen](c)
	}
}

// withWork finds the magazine or issue in the address, if the caller may see it.
func withWork(answer func(call) error) func(call) error {
	return func(c call) (err error) {
		if c.work, _, err = locate.Periodical(c.ctx(), c.Reader, httpkit.Var(c.r, "id")); err != nil {
			return err
		}
		if c.issues = []periodicals.Work{c.work}; !c.work.IsIssue {
			if c.issues, err = c.Reader.Issues(c.ctx(), c.caller(), c.work.ID); err != nil {
				return err
			}
		}
		c.cache(c.work.Open() && periodicals.AllOpen(c.issues...))
		return answer(c)
	}
}

func (c call) ctx() context.Context  { return c.r.Context() }
func (c call) caller() access.Caller { return access.CallerOf(c.ctx()) }
func (c call) cache(public bool)     { c.Site.Cache(c.w, public, locate.Brief) }

func (c call) url(route, id string) string { return c.base + "/" + route + "/" + id }

func (c call) constituentURL(issue periodicals.Work, id string) string {
	return c.url("constituent", issue.ID) + "/" + url.PathEscape(id)
}

func (c call) sendJSON(value any) error { return httpkit.SendJSONAs(c.w, c.r, asJSON+inUTF8, value) }

func (c call) send(mediaType string, body []byte) error {
	httpkit.Sandbox(c.w)
	httpkit.NewEntity(mediaType+inUTF8, body).Send(c.w, c.r)
	return nil
}

func (c call) stream(mediaType string, write func(io.Writer) error) error {
	httpkit.Sandbox(c.w)
	return httpkit.Stream(c.w, c.r, mediaType+inUTF8, write)
}

func (c call) noContent() error {
	c.w.WriteHeader(http.StatusNoContent)
	return nil
}

// render makes bytes of a work's TEI. They are sent afterwards, so that a slow
// client does not hold the memory of its tree.
func (c call) render(work periodicals.Work, from func(tei.Document) []byte) ([]byte, error) {
	ctx, end := memory.Scope(c.ctx())
	defer end()
	document, err := c.Reader.Document(ctx, work)
	if err != nil {
		return nil, err
	}
	return from(document), nil
}

// renderEach writes what from makes of each issue, with one in memory at a time.
func (c call) renderEach(out io.Writer, from func(periodicals.Work, tei.Document) []byte) error {
	for _, issue := range c.issues {
		rendered, err := c.render(issue, func(d tei.Document) []byte { return from(issue, d) })
		if err == nil {
			_, err = out.Write(rendered)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

//go:embed guide.html
var guide []byte

func (c call) toGuide() error {
	return httpkit.Redirect{Status: http.StatusFound, Location: c.base + "/docs"}
}

// showGuide also answers for an unknown address, as it lists the known ones.
func (c call) showGuide(status int) error {
	c.w.Header().Set("Content-Type", asHTML+inUTF8)
	c.w.WriteHeader(status)
	_, _ = c.w.Write(guide) // a client that left needs no answer
	return nil
}

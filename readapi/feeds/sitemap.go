package feeds

import (
	"encoding/xml"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// MaxSitemapSize is the protocol's limit, for a sitemap and for an index.
const MaxSitemapSize = 50000

const robotsAge = 24 * time.Hour

type location struct {
	Loc     string `xml:"loc"`
	LastMod string `xml:"lastmod,omitempty"`
}

func (s *Server) getRobots(w http.ResponseWriter, r *http.Request) error {
	robots := s.Robots
	if robots == nil {
		sitemaps, err := s.sitemaps(r)
		if err != nil {
			return err
		}
		robots = []byte("User-Agent: *\nAllow: /\n\n")
		for _, index := range pagesOf(s.Site.URL(r, "/sitemap_index.xml"), len(sitemaps), MaxSitemapSize) {
			robots = append(robots, "Sitemap: "+index.Loc+"\n"...)
		}
	}
	s.Site.Cache(w, true, robotsAge)
	httpkit.NewEntity("text/plain; charset=utf-8", robots).Send(w, r)
	return nil
}

// pagesOf lists the addresses over which count entries are spread.
func pagesOf(address string, count, size int) []location {
	pages := []location{{Loc: address}}
	for page := 2; (page-1)*size < count; page++ {
		pages = append(pages, location{Loc: address + "?page=" + strconv.Itoa(page)})
	}
	return pages
}

func (s *Server) sitemaps(r *http.Request) (sitemaps []location, err error) {
	authors, err := s.Archive.SitemapAuthors(r.Context())
	for _, author := range authors {
		address := s.Site.URL(r, "/sitemap-"+url.PathEscape(author.Value)+".xml")
		sitemaps = append(sitemaps, pagesOf(address, author.Books+author.Pages, s.SitemapSize)...)
	}
	return sitemaps, err
}

func (s *Server) getSitemapIndex(w http.ResponseWriter, r *http.Request) error {
	sitemaps, err := s.sitemaps(r)
	if err != nil {
		return err
	}
	s.Site.Cache(w, true, locate.Brief)
	return httpkit.SendXML(w, r, "text/xml", struct {
		XMLName  xml.Name   `xml:"http://www.sitemaps.org/schemas/sitemap/0.9 sitemapindex"`
		Sitemaps []location `xml:"sitemap"`
	}{Sitemaps: httpkit.Cut(sitemaps, httpkit.PageOf(r, MaxSitemapSize))})
}

func (s *Server) getSitemap(w http.ResponseWriter, r *http.Request) error {
	author, window := httpkit.Var(r, "author"), httpkit.PageOf(r, s.SitemapSize)
	works, err := s.Archive.Sitemap(r.Context(), author, window.Offset, window.Limit)
	if err != nil {
		return err
	}
	if len(works) == 0 {
		return fault.New(fault.NotFound, "There is no such sitemap for %q.", author)
	}
	urls := make([]location, len(works))
	for i, work := range works {
		path := "/contents/" + work.Ident.String() + "/" + wire.BrowserSlug(work.Title)
		urls[i] = location{Loc: s.Site.ReaderURL(r, path), LastMod: work.Revised.UTC().Format(time.DateOnly)}
		if work.Kind == content.Item {
			urls[i].Loc = s.Site.URL(r, wire.TitlePage(work.Ident.UUID))
		}
	}
	s.Site.Cache(w, true, locate.Brief)
	return httpkit.SendXML(w, r, "text/xml", struct {
		XMLName xml.Name   `xml:"http://www.sitemaps.org/schemas/sitemap/0.9 urlset"`
		URLs    []location `xml:"url"`
	}{URLs: urls})
}

package opds

import (
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/listing"
	"pressmark/projections/library"
	"pressmark/readapi/wire"
)

const (
	pageSize    = 50
	acquisition = "http://opds-spec.org/acquisition"
)

// link is used in OPDS 1.2 and 2.
type link struct {
	Rel       string `xml:"rel,attr" json:"rel,omitempty"`
	Href      string `xml:"href,attr" json:"href"`
	Type      string `xml:"type,attr" json:"type"`
	Title     string `xml:"title,attr,omitempty" json:"title,omitempty"`
	Length    int64  `xml:"length,attr,omitempty" json:"size,omitempty"`
	Templated bool   `xml:"-" json:"templated,omitempty"`
	Group     string `xml:"opds:facetGroup,attr,omitempty" json:"-"`
	Active    bool   `xml:"opds:activeFacet,attr,omitempty" json:"-"`
}

// facetGroup is a group of facets: the values that one parameter may take.
type facetGroup struct {
	group, parameter string
	field            string // that the parameter filters; empty for the order
}

var facetGroups = []facetGroup{
	{"Order", "sort", ""}, {"Language", "language", "languages"}, {"Format", "format", "format"}, {"Accessibility", "feature", "accessibilityFeature"},
}

// feed is one page of the catalogue.
type feed struct {
	*Server
	library.Results
	r           *http.Request
	root, words string
	window      httpkit.Window
}

func (s *Server) feedFor(r *http.Request) (f feed, err error) {
	f = feed{Server: s, r: r, root: root1, window: httpkit.PageOf(r, pageSize)}
	if strings.HasPrefix(r.URL.Path, root2) {
		f.root = root2
	}
	for _, name := range []string{"q", "query"} {
		if f.words == "" && err == nil {
			f.words, err = httpkit.Search(r, name, s.MaxQuery)
		}
	}
	if err == nil {
		f.Results, err = s.Items.List(r.Context(), f.query())
	}
	return f, err
}

func (f feed) query() library.Query {
	q := library.Query{Words: f.words, Scope: access.ScopeOf(access.CallerOf(f.r.Context()))}
	q.Offset, q.Limit = f.window.Offset, f.window.Limit
	if httpkit.Query(f.r, "sort") == "title" {
		q.Sort = []string{"label"}
	} else if f.words == "" {
		q.Sort = []string{"-id"}
	}
	// An entry must have something to acquire.
	q.Filters = []listing.Filter{{Field: "file_resources", Operator: ">", Values: []string{"0"}}}
	for _, c := range facetGroups[1:] {
		if q.Facets = append(q.Facets, c.field); httpkit.Query(f.r, c.parameter) != "" {
			q.Filters = append(q.Filters, listing.Filter{Field: c.field, Operator: "=", Values: []string{httpkit.Query(f.r, c.parameter)}})
		}
	}
	return q
}

func (f feed) title() string {
	if f.words != "" {
		return f.Name + ": " + f.words
	}
	return f.Name
}

func (f feed) with(parameter, value string) string {
	return f.Site.URL(f.r, httpkit.FirstPageWith(f.r, parameter, value))
}

func (f feed) links(mediaType string) []link {
	links := []link{{Rel: "start", Href: f.Site.URL(f.r, f.root), Type: mediaType}}
	previous, next, last := f.window.Around(f.Total)
	add := func(rel string, page int) {
		links = append(links, link{Rel: rel, Href: f.with("page", strconv.Itoa(page)), Type: mediaType})
	}
	add("self", f.window.Page())
	if previous > 0 {
		add("first", 1)
		add("previous", previous)
	}
	if next > 0 {
		add("next", next)
		add("last", last)
	}
	return links
}

func (f feed) facets(c facetGroup, mediaType string) (links []link) {
	add := func(title, value string) {
		links = append(links, link{Href: f.with(c.parameter, value), Type: mediaType, Title: title, Group: c.group, Active: httpkit.Query(f.r, c.parameter) == value})
	}
	if c.field == "" {
		add(map[bool]string{true: "Newest", false: "Best match"}[f.words == ""], "")
		add("Title", "title")
		return links
	}
	add("All", "")
	for _, count := range f.Facets[c.field] {
		add(count.Value, count.Value)
	}
	return links
}

func (f feed) downloads(item library.Item) (links []link) {
	rel := acquisition
	if item.Standing.Level == access.Open {
		rel += "/open-access"
	}
	for _, file := range item.Files {
		links = append(links, link{Rel: rel, Href: f.Site.URL(f.r, wire.FilePath(item, file)), Type: file.MediaType, Title: string(file.Format), Length: file.Size})
	}
	return links
}

// covers is empty for a restricted title, as apps fetch images with no credential.
func (f feed) covers(item library.Item) (links []link) {
	if item.Cover == "" || !access.Decide(access.Caller{}, item.Standing).Visible() {
		return nil
	}
	for _, rel := range []string{"http://opds-spec.org/image", "http://opds-spec.org/image/thumbnail"} {
		links = append(links, link{Rel: rel, Href: f.Site.URL(f.r, "/resources/"+item.Cover), Type: item.CoverType})
	}
	return links
}

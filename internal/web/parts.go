package web

import (
	"cmp"
	"hash/crc32"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"pressmark/internal/httpkit"
)

// link may count what it leads to, and be the current one of a list.
type link struct {
	URL, Label string
	Count      int
	Current    bool
}

// fact is a line of a description.
type fact struct {
	Name   string
	Values []link // with or without addresses
}

// facts leaves out what is empty.
type facts []fact

func (f *facts) add(name string, values ...string) { f.link(name, nil, values...) }

func (f *facts) link(name string, address func(value string) string, values ...string) {
	line := fact{Name: name}
	for _, value := range values {
		if value == "" {
			continue
		}
		if line.Values = append(line.Values, link{Label: value}); address != nil {
			line.Values[len(line.Values)-1].URL = address(value)
		}
	}
	if line.Values != nil {
		*f = append(*f, line)
	}
}

func to(address string) func(string) string { return func(string) string { return address } }

func withValue(start string) func(string) string {
	return func(value string) string { return start + url.QueryEscape(value) }
}

// card is a work on a shelf.
type card struct{ URL, Title, Byline, Cover, Language string }

// Hue colours the cover of a work that has none.
func (c card) Hue() uint32 { return crc32.ChecksumIEEE([]byte(c.Title)) % 360 }

func resource(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return "/resources/" + sha1
}

// thumbnail uses version 2 of the Image API, which also takes a scan smaller than the box.
func thumbnail(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return "/iiif/image/2/" + sha1 + "/full/!300,400/0/default.jpg"
}

// hit holds markup that was escaped or cleaned.
type hit struct {
	URL, Place     string
	Title, Snippet template.HTML
}

// entry is a line of a table of contents.
type entry struct {
	Title         template.HTML
	URL           string
	Current, Open bool
	Entries       []entry
}

// facet is a list of links that each narrow a list, or widen it again.
type facet struct {
	Name  string
	Links []link
}

// changed is the first page of the request's list, with a parameter set or, if value is empty, dropped.
func changed(r *http.Request, parameter, value string) string {
	query := r.URL.Query()
	query.Del("page")
	if query.Del(parameter); value != "" {
		query.Set(parameter, value)
	}
	return (&url.URL{Path: r.URL.Path, RawQuery: query.Encode()}).String()
}

// toggle sets a parameter to a value, or drops it if it has that value already.
func toggle(r *http.Request, parameter, value, label string, count int) link {
	l := link{Label: cmp.Or(label, value), Count: count, Current: httpkit.Query(r, parameter) == value}
	if l.Current {
		value = ""
	}
	l.URL = changed(r, parameter, value)
	return l
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// phrase joins the parts that are not empty.
func phrase(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

func escaped(text string) template.HTML { return template.HTML(template.HTMLEscapeString(text)) }

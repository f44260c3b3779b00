package public

import (
	"net/url"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/http/httpkit"
)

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

func fixedURL(address string) func(string) string { return func(string) string { return address } }

func queryURL(start string) func(string) string {
	return func(value string) string { return start + url.QueryEscape(value) }
}

func names(people []content.Person) []string { return httpkit.Each(people, content.Person.Label) }

func byline(m content.Metadata) string { return strings.Join(names(m.Credits[content.Author]), "; ") }

// metadataFacts lists a version's metadata, except its title and summary.
func metadataFacts(m content.Metadata) (f facts) {
	for _, role := range content.Roles() {
		var address func(string) string
		if role == content.Author {
			address = func(name string) string { return "/search?q=" + url.QueryEscape(`author:"`+name+`"`) }
		}
		f.link(humanize(strings.ToLower(string(role))), address, names(m.Credits[role])...)
	}
	f.link("Licence", fixedURL(m.License.URL), m.License.FullName())
	if m.Parent != nil {
		f.link("Derived from", fixedURL("/contents/"+m.Parent.Ident.String()), joinNonEmpty(", by ", m.Parent.Title, strings.Join(names(m.Parent.Authors), "; ")))
	}
	f.add("Language", languageName(m.Language))
	f.link("Subjects", queryURL("/browse?subject="), m.Subjects...)
	f.link("Keywords", queryURL("/search?keyword="), m.Keywords...)
	return f
}

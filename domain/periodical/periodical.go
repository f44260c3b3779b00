// Package periodical holds the rules of magazines and their issues: what they
// may be called, and which scan shows which page.
package periodical

import (
	"regexp"
	"slices"

	"pressmark/internal/fault"
)

// Detail is what an issue keeps in its manifest beside the TEI.
type Detail struct {
	Pages []Page `json:"pages,omitempty"`
}

// Page is a page of an issue. One without a scan has only its Name.
type Page struct {
	Name   string `json:"name,omitempty"` // the Stem of the file that the TEI asks for
	Scan   string `json:"scan,omitempty"` // the SHA-1 of a resource
	Width  int    `json:"width,omitempty"`
	Height int    `json:"height,omitempty"`
}

var idPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,199}$`)

// reserved are the path segments that an id would collide with in IIIF URLs.
var reserved = []string{"3", "collection", "image", "manifest", "top"}

// CheckID refuses an id that cannot be used in a URL as it is.
func CheckID(id string) error {
	switch {
	case !idPattern.MatchString(id):
		return fault.New(fault.Invalid, "the id %.80q must have 1 to 200 letters, digits, dots, hyphens or underscores of ASCII, and start with a letter or digit", id)
	case slices.Contains(reserved, id):
		return fault.New(fault.Invalid, "the id %q is reserved for addresses of the site", id)
	}
	return nil
}

// Home is the path at which a magazine or an issue is served.
func Home(id string, isIssue bool) string {
	if isIssue {
		return "/springs/issues/" + id
	}
	return "/springs/magazines/" + id
}

// Inherit gives each page without a scan the one that it had in an earlier
// version: under the same name or, if the versions share no name, in the same
// place. It returns how many pages got one.
func Inherit(pages, earlier []Page) (count int) {
	byName := map[string]Page{}
	for _, page := range earlier {
		byName[page.Name] = page
	}
	delete(byName, "")
	// Duplicate names cannot identify pages.
	named := len(byName) == len(earlier) && slices.ContainsFunc(pages, func(p Page) bool { return byName[p.Name].Name != "" })
	for i, page := range pages {
		old := byName[page.Name]
		if !named && i < len(earlier) {
			old = earlier[i]
		}
		if page.Scan == "" && old.Scan != "" {
			old.Name = page.Name
			pages[i], count = old, count+1
		}
	}
	return count
}

package opds

import (
	"time"

	"pressmark/internal/http/httpkit"
	"pressmark/projections/library"
	"pressmark/readapi/wire"
)

type object = map[string]any

type metadata struct {
	Type        string   `json:"@type"`
	Identifier  string   `json:"identifier"`
	Title       string   `json:"title"`
	Modified    string   `json:"modified"`
	Published   string   `json:"published,omitempty"`
	Language    string   `json:"language,omitempty"`
	Authors     []person `json:"author,omitempty"`
	Subjects    []string `json:"subject,omitempty"`
	Description string   `json:"description,omitempty"`
}

type publication struct {
	Metadata metadata `json:"metadata"`
	Links    []link   `json:"links"`
	Images   []link   `json:"images,omitempty"`
}

func (f feed) asJSON() object {
	out := object{
		"metadata": object{"title": f.title(), "numberOfItems": f.Total, "itemsPerPage": pageSize, "currentPage": f.window.Page()},
		"links":    append(f.links(jsonType), link{Rel: "search", Href: f.Site.URL(f.r, root2+"/search{?query}"), Type: jsonType, Templated: true}),
	}
	var facets []object
	for _, c := range facetGroups {
		links := f.facets(c, jsonType)
		for i := range links {
			if links[i].Active {
				links[i].Rel = "self"
			}
		}
		facets = append(facets, object{"metadata": object{"title": c.group}, "links": links})
	}
	publications := httpkit.Each(f.Results.Items, f.publication)
	// A feed needs a collection, and none may be empty.
	if out["facets"] = facets; len(publications) > 0 {
		out["publications"] = publications
	} else {
		out["navigation"] = []link{{Href: f.Site.URL(f.r, root2), Type: jsonType, Title: "All titles"}}
	}
	return out
}

func (f feed) publication(item library.Item) publication {
	m := metadata{
		Type: "http://schema.org/Book", Identifier: item.Ident.UUID.URN(), Title: item.Title, Modified: wire.Time(item.Revised),
		Language: item.Language, Authors: authorsOf(item), Subjects: item.Subjects, Description: item.Abstract,
	}
	if _, err := time.Parse(time.DateOnly, item.Issued()); err == nil { // a year alone is not allowed
		m.Published = item.Issued()
	}
	return publication{Metadata: m, Links: f.downloads(item), Images: f.covers(item)}
}

package search

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/wire"
)

const (
	facetValues = 100
	// listedAuthors is how many authors a reply lists beyond those it refers to.
	listedAuthors = 1000
)

// Facet counts the hits by the values of one key.
type Facet struct {
	Tag    string       `json:"tag"`
	Values []FacetValue `json:"values"`
}

// FacetValue is how many hits have a value.
type FacetValue struct {
	Value string `json:"value"`
	Count int    `json:"count"`
	Index *int   `json:"index,omitempty"` // of an author, in Auxiliary.Authors
}

func facetsOf(counts map[search.Key][]search.Count) []Facet {
	byValue := func(c search.Count) string { return fulltext.Fold(c.Value) }
	years := facetOf(search.PubYear, counts[search.PubYear], byValue)
	slices.Reverse(years.Values)
	return slices.DeleteFunc([]Facet{
		typeFacet(counts[search.Type]),
		facetOf(search.Subject, mostCommon(counts[search.Subject], 10*facetValues), byValue),
		facetOf(search.Keyword, mostCommon(counts[search.Keyword], facetValues), byValue),
		facetOf(search.AuthorID, mostCommon(counts[search.AuthorID], facetValues), bySurname),
		years,
	}, func(f Facet) bool { return len(f.Values) == 0 })
}

func typeFacet(counts []search.Count) Facet {
	hits := map[content.Kind]int{}
	for _, c := range counts {
		hits[content.Kind(c.Value)] = c.Hits
	}
	facet := Facet{Tag: string(search.Type)}
	for _, kind := range []content.Kind{content.Book, content.Page} {
		facet.Values = append(facet.Values, FacetValue{Value: wire.MediaType(kind), Count: hits[kind]})
	}
	return facet
}

func bySurname(c search.Count) string {
	first, surname := content.Person{Name: c.Label}.SplitName()
	return fulltext.Fold(surname + "\n" + first)
}

func mostCommon(counts []search.Count, n int) []search.Count {
	if len(counts) <= n {
		return counts
	}
	slices.SortFunc(counts, func(a, b search.Count) int {
		if a.Hits != b.Hits {
			return b.Hits - a.Hits
		}
		return strings.Compare(a.Value, b.Value)
	})
	return counts[:n]
}

func facetOf(key search.Key, counts []search.Count, sortKey func(search.Count) string) Facet {
	keys := make(map[string]string, len(counts))
	for _, c := range counts {
		keys[c.Value] = sortKey(c)
	}
	slices.SortFunc(counts, func(a, b search.Count) int {
		return cmp.Or(strings.Compare(keys[a.Value], keys[b.Value]), strings.Compare(a.Value, b.Value))
	})
	facet := Facet{Tag: string(key)}
	for _, c := range counts {
		if key == search.Keyword {
			c.Value = c.Label
		}
		facet.Values = append(facet.Values, FacetValue{Value: c.Value, Count: c.Hits})
	}
	return facet
}

// Author is a person, or just an id that a query named and no work credits.
type Author struct{ wire.Person }

// MarshalJSON implements json.Marshaler.
func (a Author) MarshalJSON() ([]byte, error) {
	if a.Fullname == nil {
		return json.Marshal(map[string]any{"id": a.ID, "fullname": nil})
	}
	return json.Marshal(a.Person)
}

// authorList is sorted by id, descending.
type authorList []Author

func (l authorList) index(id string) int {
	i, _ := slices.BinarySearchFunc(l, id, func(a Author, id string) int { return strings.Compare(id, a.ID) })
	return i
}

func (l authorList) indexFor(tag, value string) *int {
	if tag != string(search.AuthorID) {
		return nil
	}
	return new(l.index(value))
}

// authorsOf lists the hits' authors, and everyone to whom the reply points,
// because clients follow an index without checking it.
func (s *Server) authorsOf(ctx context.Context, q request, found search.Results) (authorList, error) {
	names := map[string]string{}
	for _, c := range mostCommon(found.Facets[search.AuthorID], listedAuthors) {
		names[c.Value] = c.Label
	}
	for _, item := range found.Items {
		for _, person := range item.Authors {
			names[person.ID()] = cmp.Or(names[person.ID()], person.Name)
		}
	}
	if err := s.nameFiltered(ctx, q, names); err != nil {
		return nil, err
	}
	authors := make(authorList, 0, len(names))
	for _, id := range slices.Backward(slices.Sorted(maps.Keys(names))) {
		authors = append(authors, Author{wire.PersonOf(content.Person{User: id, Name: names[id]})})
	}
	return authors, nil
}

// nameFiltered adds the people whom the query names and no hit credits.
func (s *Server) nameFiltered(ctx context.Context, q request, names map[string]string) error {
	missing := map[string]bool{}
	for _, f := range q.filters {
		if _, listed := names[f.Value]; f.Key == string(search.AuthorID) && !listed {
			missing[f.Value], names[f.Value] = true, ""
		}
	}
	if len(missing) == 0 {
		return nil
	}
	everyone, err := s.reader.Authors(ctx, q.Scope)
	for _, author := range everyone {
		if missing[author.Value] {
			names[author.Value] = author.Label
		}
	}
	return err
}

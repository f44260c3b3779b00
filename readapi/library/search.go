package library

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/library"
	"pressmark/internal/http/httpkit"
	model "pressmark/projections/library"
)

// searchNames are what a search calls the fields of a title.
var searchNames = map[string]string{"entity_id": "id", "title": "label", "author": "creators", "body": "abstract", "language": "languages"}

var facets = []string{"languages", "format", "subjects", "accessMode", "accessibilityFeature"}

func (c call) search() error {
	q, err := c.searchQuery()
	if err != nil {
		return err
	}
	found, err := c.Items.List(c.ctx, q)
	if err != nil {
		return err
	}
	rows := make([]record, len(found.Items))
	for i, item := range found.Items {
		rows[i] = record{
			"entity_id": item.ID, "relevance": item.Relevance, "title": item.Title, "author": httpkit.List(item.Creators), "body": item.Abstract,
			"snippet": item.Snippet, "human_readable_path": c.url("/contents/" + item.Ident.UUID.String()),
			"self": record{"nid_link": c.url(item.Path()), "uuid_link": c.url(library.Home(item.Ident.UUID) + "?loadByFieldName=uuid")},
		}
		if item.Page > 0 {
			rows[i]["page"] = item.Page
		}
	}
	envelope := c.plainPage(q.Query, found.Total)
	envelope["facets"] = found.Facets
	return c.sendPlain(rows, envelope)
}

func (c call) searchQuery() (q model.Query, err error) {
	if q.Words, err = httpkit.SearchText("search", c.id, c.MaxQuery); err != nil {
		return q, err
	}
	q.Scope, q.Facets = access.ScopeOf(access.CallerOf(c.ctx)), facets
	q.Query, err = c.query()
	for i, filter := range q.Filters {
		q.Filters[i].Field = cmp.Or(searchNames[filter.Field], filter.Field)
	}
	// The best match comes first anyway, among titles that other keys leave equal.
	if i := slices.IndexFunc(q.Sort, func(key string) bool { return strings.TrimPrefix(key, "-") == "relevance" }); i >= 0 {
		q.Sort = q.Sort[:i]
	}
	for i, key := range q.Sort {
		name := strings.TrimPrefix(key, "-")
		q.Sort[i] = strings.TrimSuffix(key, name) + cmp.Or(searchNames[name], name)
	}
	return q, err
}

package public

import (
	"net/http"
	"slices"

	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
	"pressmark/web/internal/layout"
)

type catalogue struct {
	Types   []link
	Records []value
	Volumes []shelfItem
	Pager   *layout.Pager
}

func (s *Site) catalogue(r *http.Request) (layout.View, error) {
	ctx, page := r.Context(), &catalogue{Pager: layout.PagerOf(r, recordsOnPage)}
	v := view("catalogue", "Catalogue", page)
	types, err := s.Records.Types(ctx, clearance(ctx))
	if err != nil || len(types) == 0 {
		return v, err
	}
	chosen := types[max(0, slices.IndexFunc(types, func(c catalog.TypeCount) bool { return string(c.Type) == httpkit.Query(r, "type") }))]
	page.Types = httpkit.Each(types, func(c catalog.TypeCount) link {
		return link{URL: httpkit.FirstPageWith(r, "type", string(c.Type)), Label: typeName(c.Type), Count: c.Records, Current: c == chosen}
	})
	headings, err := s.Records.OfType(ctx, chosen.Type, clearance(ctx), catalog.Page{Offset: page.Pager.WithTotal(chosen.Records).Offset(), Limit: recordsOnPage})
	if page.Records = httpkit.Each(headings, headingValue); err == nil && r.URL.RawQuery == "" {
		page.Volumes, err = s.volumeShelf(ctx)
	}
	return v, err
}

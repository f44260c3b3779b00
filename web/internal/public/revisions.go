package public

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
	"pressmark/web/internal/layout"
)

// revisions lists a record's saves, and compares two of them.
type revisions struct {
	loadedRecord
	All, Shown []record.Revision
	From, To   string
	Subjects   []changedSubject
	Omitted    int
	Pager      *layout.Pager
}

type changedSubject struct {
	Name           string
	Removed, Added []string
}

func (s *Site) revisions(r *http.Request, res loadedRecord) (layout.View, error) {
	page := &revisions{loadedRecord: res, From: httpkit.Query(r, "from"), To: cmp.Or(httpkit.Query(r, "to"), res.Home.Revision), Pager: layout.PagerOf(r, versionsOnPage)}
	all, err := s.Records.Revisions(r.Context(), res.Home.ID)
	if err != nil {
		return layout.View{}, err
	}
	page.All, page.Shown = all, layout.OnPage(page.Pager, all)
	if i := slices.IndexFunc(page.All, func(v record.Revision) bool { return v.ID == page.To }); page.From == "" && i+1 < len(page.All) {
		page.From = page.All[i+1].ID
	}
	before, beforeErr := s.graphAt(r.Context(), res.Home, page.From)
	after, afterErr := s.graphAt(r.Context(), res.Home, page.To)
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return layout.View{}, err
	}
	page.list(rdf.Diff(before, after))
	return view("revisions", "Revisions of "+res.Title.Text, page), nil
}

// graphAt is empty before the first revision.
func (s *Site) graphAt(ctx context.Context, now record.Entry, revision string) (*rdf.Graph, error) {
	if revision == "" {
		return rdf.NewGraph(), nil
	}
	then, err := s.Records.At(ctx, now, revision)
	if err != nil {
		return nil, err
	}
	return catalog.StoredGraph(ctx, s.Works.Blobs, then.Graph)
}

// list groups the changed statements by their subjects, the record's own first.
func (page *revisions) list(removed, added []rdf.Triple) {
	const mostSubjects = 500
	changes := map[rdf.Term]*changedSubject{}
	order := []rdf.Term{page.ID.Term()}
	for i, t := range slices.Concat(removed, added) {
		if changes[t.S] == nil {
			changes[t.S], order = &changedSubject{Name: record.Prefixes.Format(t.S)}, append(order, t.S)
		}
		lines := &changes[t.S].Added
		if i < len(removed) {
			lines = &changes[t.S].Removed
		}
		*lines = append(*lines, record.Prefixes.Format(t.P)+" "+record.Prefixes.Format(t.O))
	}
	for _, subject := range order {
		if changes[subject] != nil && len(page.Subjects) < mostSubjects {
			page.Subjects = append(page.Subjects, *changes[subject])
			delete(changes, subject)
		}
	}
	page.Omitted = len(changes)
}

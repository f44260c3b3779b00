package public

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/web/internal/layout"
)

// revisions lists a record's saves, and compares two of them.
type revisions struct {
	loadedRecord
	All, Shown []record.Revision
	From, To   string
	changes
	Pager *layout.Pager
}

// changes are the differences between two revisions.
type changes struct {
	Subjects []changedSubject
	Omitted  int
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
	key := cache.Key{Kind: "revisions", Name: fmt.Sprintln(res.ID, before, after)}
	page.changes, err = cache.Keep(r.Context(), s.Works.Cache, key, cache.Lasting, func() (changes, int64, error) {
		from, fromErr := s.Records.Graph(r.Context(), before)
		to, toErr := s.Records.Graph(r.Context(), after)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return changes{}, 0, err
		}
		removed, added := rdf.Diff(from, to)
		listed := changesOf(res.ID, removed, added)
		return listed, int64(len(fmt.Sprint(listed))), nil
	})
	return view("revisions", "Revisions of "+res.Title.Text, page), err
}

// graphAt is empty before the first revision.
func (s *Site) graphAt(ctx context.Context, now record.Entry, revision string) (blob.Hash, error) {
	if revision == "" {
		return "", nil
	}
	then, err := s.Records.At(ctx, now, revision)
	return then.Graph, err
}

// changesOf groups the changed statements by their subjects, the record's own first.
func changesOf(id record.ID, removed, added []rdf.Triple) (listed changes) {
	const mostSubjects = 500
	bySubject := map[rdf.Term]*changedSubject{}
	order := []rdf.Term{id.Term()}
	for i, t := range slices.Concat(removed, added) {
		if bySubject[t.S] == nil {
			bySubject[t.S], order = &changedSubject{Name: record.Prefixes.Format(t.S)}, append(order, t.S)
		}
		lines := &bySubject[t.S].Added
		if i < len(removed) {
			lines = &bySubject[t.S].Removed
		}
		*lines = append(*lines, record.Prefixes.Format(t.P)+" "+record.Prefixes.Format(t.O))
	}
	for _, subject := range order {
		if bySubject[subject] != nil && len(listed.Subjects) < mostSubjects {
			listed.Subjects = append(listed.Subjects, *bySubject[subject])
			delete(bySubject, subject)
		}
	}
	listed.Omitted = len(bySubject)
	return listed
}

package queries

import "context"

// resultSet is the hits of one kind, best first. The first exact of them have the
// query as their title or headword.
type resultSet struct {
	total, exact int
	// fetch reads a range of the hits.
	fetch func(ctx context.Context, offset, limit int) ([]Hit, error)
}

// hitRef points to one hit of one result set.
type hitRef struct{ set, place int }

// interleave orders the hits round-robin, first the exact ones and then the
// rest. Scores of different kinds cannot be compared, and this way none buries
// another. The order follows from the counts, so no hit before offset is read.
func interleave(sets []resultSet, offset, limit int) (refs []hitRef) {
	used := make([]int, len(sets))
	for _, end := range []func(resultSet) int{func(set resultSet) int { return set.exact }, func(set resultSet) int { return set.total }} {
		for more := true; more && len(refs) < limit; {
			more = false
			for i, set := range sets {
				if used[i] >= end(set) || len(refs) == limit {
					continue
				}
				if offset--; offset < 0 {
					refs = append(refs, hitRef{i, used[i]})
				}
				used[i], more = used[i]+1, true
			}
		}
	}
	return refs
}

// merge reads from each result set the one range that is on the page.
func merge(ctx context.Context, sets []resultSet, offset, limit int) ([]Hit, error) {
	refs, sizes := interleave(sets, offset, limit), map[int]int{}
	for _, ref := range refs {
		sizes[ref.set]++
	}
	hits, runs := []Hit{}, map[int][]Hit{}
	for _, ref := range refs {
		run, fetched := runs[ref.set]
		if !fetched {
			var err error
			if run, err = sets[ref.set].fetch(ctx, ref.place, sizes[ref.set]); err != nil {
				return nil, err
			}
		}
		if len(run) > 0 { // a takedown may have shortened it
			run[0].Kind = findKinds[ref.set]
			hits, run = append(hits, run[0]), run[1:]
		}
		runs[ref.set] = run
	}
	return hits, nil
}

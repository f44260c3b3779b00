package find

import "context"

// pile is the hits of one kind, best first. The first exact of them have the
// query as their title or headword.
type pile struct {
	total, exact int
	// take describes a run of the hits, with paths for their addresses.
	take func(ctx context.Context, offset, limit int) ([]Hit, error)
}

// card is one hit of one pile.
type card struct{ pile, place int }

// deal lets the piles take turns, first with their exact hits and then with the
// rest. Scores of different kinds cannot be compared, and this way none buries
// another. The order follows from the counts, so no hit before offset is read.
func deal(piles []pile, offset, limit int) (cards []card) {
	dealt := make([]int, len(piles))
	for _, end := range []func(pile) int{func(p pile) int { return p.exact }, func(p pile) int { return p.total }} {
		for more := true; more && len(cards) < limit; {
			more = false
			for i, p := range piles {
				if dealt[i] >= end(p) || len(cards) == limit {
					continue
				}
				if offset--; offset < 0 {
					cards = append(cards, card{i, dealt[i]})
				}
				dealt[i], more = dealt[i]+1, true
			}
		}
	}
	return cards
}

// merge reads from each pile the one run that is on the page.
func merge(ctx context.Context, piles []pile, offset, limit int) ([]Hit, error) {
	cards, sizes := deal(piles, offset, limit), map[int]int{}
	for _, c := range cards {
		sizes[c.pile]++
	}
	hits, runs := []Hit{}, map[int][]Hit{}
	for _, c := range cards {
		run, taken := runs[c.pile]
		if !taken {
			var err error
			if run, err = piles[c.pile].take(ctx, c.place, sizes[c.pile]); err != nil {
				return nil, err
			}
		}
		if len(run) > 0 { // a takedown may have shortened it
			run[0].Kind = kinds[c.pile]
			hits, run = append(hits, run[0]), run[1:]
		}
		runs[c.pile] = run
	}
	return hits, nil
}

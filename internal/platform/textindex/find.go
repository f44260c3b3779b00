package textindex

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/text/fulltext"
)

// Reader searches the index of one model.
type Reader struct {
	DB    *sqlx.DB
	Model string
}

// Hit is a text that has a pattern.
type Hit struct {
	Text  ID
	Count int32
	Exact bool // for any of them, as in fulltext.Match
}

// Find lists the texts that have a pattern, by id. With within, it reads only
// the blocks of those texts, and may list their neighbours too.
func (r Reader) Find(ctx context.Context, p fulltext.Pattern, within ...ID) (hits []Hit, err error) {
	if len(p.Slots) == 0 {
		return nil, nil
	}
	query, args := r.query(p, within)
	err = r.eachBlock(ctx, query, args, func(b block) {
		if len(p.Slots) == 1 {
			hits = b.appendWord(hits, p.Slots[0])
		} else {
			hits = b.appendPhrase(hits, p.Slots)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("search the index: %w", err)
	}
	return hits, nil
}

// query probes the key once for each term, whatever the planner's statistics.
// A phrase is looked for only in the blocks that have its longest word.
func (r Reader) query(p fulltext.Pattern, within []ID) (query string, args []any) {
	var terms []string
	for _, slot := range p.Slots {
		terms = append(terms, slot.Terms...)
	}
	slices.Sort(terms)
	table := pq.QuoteIdentifier(r.Model) + ".postings"
	positions, only, args := `''::bytea`, ``, []any{pq.StringArray(slices.Compact(terms))}
	if len(p.Slots) > 1 {
		positions = `positions`
	}
	if len(within) > 0 {
		var blocks pq.Int32Array
		for _, id := range within {
			blocks = append(blocks, id.block())
		}
		slices.Sort(blocks)
		only, args = `AND block = ANY($2)`, append(args, slices.Compact(blocks))
	} else if len(p.Slots) > 1 {
		longest := slices.MaxFunc(p.Slots, func(a, b fulltext.Slot) int { return cmp.Compare(len(a.Word), len(b.Word)) })
		only = `AND block = ANY(ARRAY(SELECT block FROM unnest($2::text[]) AS longest,
			LATERAL (SELECT block FROM ` + table + ` WHERE term = longest OFFSET 0) b))`
		args = append(args, pq.StringArray(longest.Terms))
	}
	return `SELECT p.* FROM unnest($1::text[]) AS wanted,
		LATERAL (SELECT block, term, counts, ` + positions + ` FROM ` + table + ` WHERE term = wanted ` + only + ` OFFSET 0) p
		ORDER BY block`, args
}

// block is the lists of a pattern's terms in one block of texts.
type block struct {
	number int32
	lists  map[string]list
}

func (r Reader) eachBlock(ctx context.Context, query string, args []any, visit func(block)) error {
	rows, err := r.DB.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	current := block{lists: map[string]list{}}
	for rows.Next() {
		var number int32
		var term string
		var l list
		if err := rows.Scan(&number, &term, &l.counts, &l.positions); err != nil {
			return err
		}
		if number != current.number {
			visit(current)
			clear(current.lists)
		}
		current.number, current.lists[term] = number, l
	}
	visit(current)
	return rows.Err()
}

// appendWord takes the highest count of a text, as one word has several terms.
func (b block) appendWord(hits []Hit, word fulltext.Slot) []Hit {
	var byOffset [blockSize]Hit
	first, last := ID(blockSize), ID(-1)
	for term, l := range b.lists {
		exact := word.Exact(term)
		for id, count := range l.hits(b.number) {
			offset := id % blockSize
			byOffset[offset] = Hit{id, max(byOffset[offset].Count, int32(count)), byOffset[offset].Exact || exact}
			first, last = min(first, offset), max(last, offset)
		}
	}
	for offset := first; offset <= last; offset++ {
		if byOffset[offset].Count > 0 {
			hits = append(hits, byOffset[offset])
		}
	}
	return hits
}

func (b block) appendPhrase(hits []Hit, slots []fulltext.Slot) []Hit {
	starts := b.occurrences(slots[0])
	for i := 1; i < len(slots) && len(starts) > 0; i++ {
		starts = followedBy(starts, b.occurrences(slots[i]), uint64(slots[i].Offset))
	}
	for _, start := range starts {
		if id := ID(start >> 32); len(hits) == 0 || hits[len(hits)-1].Text != id {
			hits = append(hits, Hit{Text: id, Exact: true})
		}
		hits[len(hits)-1].Count++
	}
	return hits
}

// occurrences lists where a slot is filled, in order, as text<<32 | position.
func (b block) occurrences(slot fulltext.Slot) (all []uint64) {
	for _, term := range slot.Terms {
		for id, positions := range b.lists[term].withPositions(b.number) {
			for _, position := range positions {
				all = append(all, uint64(id)<<32|uint64(position))
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func followedBy(starts, next []uint64, offset uint64) []uint64 {
	kept := starts[:0]
	for _, start := range starts {
		for len(next) > 0 && next[0] < start+offset {
			next = next[1:]
		}
		if len(next) > 0 && next[0] == start+offset {
			kept = append(kept, start)
		}
	}
	return kept
}

// Lookup finds texts by key, without their content. Of one key in several
// languages it gives the newest.
func (r Reader) Lookup(ctx context.Context, keys []string) (map[string]Text, error) {
	var texts []Text
	err := r.DB.SelectContext(ctx, &texts, `SELECT t.* FROM unnest($1::text[]) AS wanted, LATERAL (
		SELECT id, key, language FROM `+pq.QuoteIdentifier(r.Model)+`.texts WHERE key = wanted ORDER BY id + 0 DESC LIMIT 1) t`, pq.StringArray(keys))
	if err != nil {
		return nil, fmt.Errorf("look up texts: %w", err)
	}
	byKey := make(map[string]Text, len(texts))
	for _, t := range texts {
		byKey[t.Key] = t
	}
	return byKey, nil
}

// Read passes texts to visit, one at a time and in no order.
func (r Reader) Read(ctx context.Context, ids []ID, visit func(Text)) error {
	if len(ids) == 0 {
		return nil
	}
	rows, err := r.DB.QueryContext(ctx, `SELECT id, key, language, content FROM `+pq.QuoteIdentifier(r.Model)+`.texts WHERE id = ANY($1)`, pq.Array(ids))
	if err != nil {
		return fmt.Errorf("read texts: %w", err)
	}
	defer rows.Close()
	for rows.Next() {
		var t Text
		if err := rows.Scan(&t.ID, &t.Key, &t.Language, &t.Content); err != nil {
			return fmt.Errorf("read texts: %w", err)
		}
		visit(t)
	}
	return rows.Err()
}

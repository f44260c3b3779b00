package textindex

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/text/fulltext"
)

const textsPerStatement = 32

// Remove erases texts, and every trace of their words.
func (w *Writer) Remove(ctx context.Context, ids []ID) error {
	if len(ids) == 0 {
		return nil
	}
	if err := w.Flush(ctx); err != nil {
		return err
	}
	blocks := map[int32][]ID{}
	for _, id := range ids {
		blocks[id.block()] = append(blocks[id.block()], id)
	}
	for block, ids := range blocks {
		terms, err := deleteTexts(ctx, w.tx, ids)
		for some := range slices.Chunk(terms, rowsPerStatement) {
			if err == nil {
				err = rewrite(ctx, w.tx, block, some, ids)
			}
		}
		if err != nil {
			return fmt.Errorf("remove texts from the index: %w", err)
		}
	}
	return nil
}

// deleteTexts returns the terms that the texts had.
func deleteTexts(ctx context.Context, tx *sqlx.Tx, ids []ID) ([]string, error) {
	var analyzer fulltext.Analyzer
	terms := map[string]bool{}
	for some := range slices.Chunk(ids, textsPerStatement) {
		var texts []Text
		if err := tx.SelectContext(ctx, &texts, `DELETE FROM texts WHERE id = ANY($1) RETURNING *`, pq.Array(some)); err != nil {
			return nil, err
		}
		for _, t := range texts {
			for _, term := range analyzer.Terms(t.Content, t.Language) {
				terms[term] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(terms)), nil
}

func rewrite(ctx context.Context, tx *sqlx.Tx, block int32, terms []string, gone []ID) error {
	var rows []struct {
		Term              string
		Counts, Positions []byte
	}
	err := tx.SelectContext(ctx, &rows, `
		DELETE FROM postings WHERE ctid = ANY (ARRAY(
			SELECT (SELECT ctid FROM postings WHERE term = wanted AND block = $1) FROM unnest($2::text[]) AS wanted))
		RETURNING term, counts, positions`, block, pq.StringArray(terms))
	if err != nil {
		return err
	}
	slices.Sort(gone)
	kept := map[string]*list{}
	for _, row := range rows {
		var rest list
		for id, positions := range (list{row.Counts, row.Positions}).withPositions(block) {
			if _, removed := slices.BinarySearch(gone, id); !removed {
				rest.add(id, positions)
			}
		}
		if len(rest.counts) > 0 {
			kept[row.Term] = &rest
		}
	}
	return writeLists(ctx, tx, insertLists, block, kept)
}

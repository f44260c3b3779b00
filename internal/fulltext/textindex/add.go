package textindex

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/fulltext"
	"pressmark/internal/postgres"
)

const (
	// flushBytes is how much text is gathered before it is written.
	flushBytes       = 4 << 20
	rowsPerStatement = 5000
)

// Source is a text to index.
type Source struct {
	// Key stands for the content, as a hash does.
	Key      string
	Language fulltext.Language
	// Load is called only if the index lacks this key in this language.
	Load func() (string, error)
}

type textKey struct {
	key      string
	language fulltext.Language
}

// Add returns the id of each source, and indexes those that are new.
func Add(ctx context.Context, tx *sqlx.Tx, sources []Source) ([]ID, error) {
	known, last, err := lookUp(ctx, tx, sources)
	if err != nil {
		return nil, fmt.Errorf("look up texts: %w", err)
	}
	w := writer{tx: tx, lists: map[string]*list{}}
	ids := make([]ID, len(sources))
	for i, source := range sources {
		key := textKey{source.Key, source.Language}
		if known[key] == 0 {
			last++
			known[key] = last
			if err := w.add(ctx, last, source); err != nil {
				return nil, fmt.Errorf("index %s: %w", source.Key, err)
			}
		}
		ids[i] = known[key]
	}
	return ids, w.flush(ctx)
}

func lookUp(ctx context.Context, tx *sqlx.Tx, sources []Source) (known map[textKey]ID, last ID, err error) {
	keys := make(pq.StringArray, len(sources))
	for i, source := range sources {
		keys[i] = source.Key
	}
	var texts []Text
	err = tx.SelectContext(ctx, &texts, `SELECT t.* FROM unnest($1::text[]) AS wanted,
		LATERAL (SELECT id, key, language FROM texts WHERE key = wanted OFFSET 0) t`, keys)
	if err != nil {
		return nil, 0, err
	}
	known = map[textKey]ID{}
	for _, t := range texts {
		known[textKey{t.Key, t.Language}] = t.ID
	}
	err = tx.GetContext(ctx, &last, `SELECT last FROM text_counter`)
	return known, last, err
}

// writer gathers texts of one block.
type writer struct {
	tx       *sqlx.Tx
	analyzer fulltext.Analyzer
	texts    []Text
	lists    map[string]*list
	size     int
}

func (w *writer) add(ctx context.Context, id ID, source Source) error {
	if len(w.texts) > 0 && (w.size > flushBytes || w.texts[0].ID.block() != id.block()) {
		if err := w.flush(ctx); err != nil {
			return err
		}
	}
	content, err := source.Load()
	if err != nil {
		return err
	}
	content = postgres.Storable(content)
	w.texts, w.size = append(w.texts, Text{id, source.Key, source.Language, content}), w.size+len(content)
	places := map[string][]uint32{}
	for position, term := range w.analyzer.Terms(content, source.Language) {
		places[term] = append(places[term], uint32(position))
	}
	for term, positions := range places {
		if w.lists[term] == nil {
			w.lists[term] = &list{}
		}
		w.lists[term].add(id, positions)
	}
	return ctx.Err()
}

func (w *writer) flush(ctx context.Context) error {
	if len(w.texts) == 0 {
		return nil
	}
	var ids pq.Int32Array
	var keys, languages, contents pq.StringArray
	for _, t := range w.texts {
		ids, keys = append(ids, int32(t.ID)), append(keys, t.Key)
		languages, contents = append(languages, string(t.Language)), append(contents, t.Content)
	}
	_, err := w.tx.ExecContext(ctx, `WITH counted AS (UPDATE text_counter SET last = $5)
		INSERT INTO texts SELECT * FROM unnest($1::integer[], $2::text[], $3::text[], $4::text[])`,
		ids, keys, languages, contents, ids[len(ids)-1])
	if err == nil {
		err = appendLists(ctx, w.tx, w.texts[0].ID.block(), w.lists)
	}
	w.texts, w.lists, w.size = nil, map[string]*list{}, 0
	return err
}

func appendLists(ctx context.Context, tx *sqlx.Tx, block int32, lists map[string]*list) error {
	for terms := range slices.Chunk(slices.Sorted(maps.Keys(lists)), rowsPerStatement) {
		counts, positions := make(pq.ByteaArray, len(terms)), make(pq.ByteaArray, len(terms))
		for i, term := range terms {
			counts[i], positions[i] = lists[term].counts, lists[term].positions
		}
		_, err := tx.ExecContext(ctx, `
			INSERT INTO postings AS p (block, term, counts, positions)
			SELECT $1, * FROM unnest($2::text[], $3::bytea[], $4::bytea[])
			ON CONFLICT (term, block) DO UPDATE SET counts = p.counts || excluded.counts, positions = p.positions || excluded.positions`,
			block, pq.StringArray(terms), counts, positions)
		if err != nil {
			return fmt.Errorf("write postings: %w", err)
		}
	}
	return nil
}

package textindex

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/platform/background"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/text/fulltext"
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

// Writer changes an index in a transaction. It gathers the words of the texts
// that it is given, so that a common term's row is rewritten once for them all.
// Flush must come before the commit.
type Writer struct {
	tx       *sqlx.Tx
	texts    []Text // not written yet
	gatherer gatherer
	first    ID  // of the texts since the last flush
	size     int // of those texts
}

// NewWriter costs nothing until it is used.
func NewWriter(tx *sqlx.Tx) *Writer { return &Writer{tx: tx} }

// Add returns the id of each source, and indexes those that are new.
func (w *Writer) Add(ctx context.Context, sources []Source) ([]ID, error) {
	known, last, err := lookUp(ctx, w.tx, sources)
	if err != nil {
		return nil, fmt.Errorf("look up texts: %w", err)
	}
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
	return ids, w.writeTexts(ctx)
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

func (w *Writer) add(ctx context.Context, id ID, source Source) error {
	if w.size > flushBytes || w.first.block() != id.block() {
		if err := w.Flush(ctx); err != nil {
			return err
		}
	}
	content, err := source.Load()
	if err != nil {
		return err
	}
	if w.first == 0 {
		w.first = id
	}
	content = postgres.Storable(content)
	w.texts, w.size = append(w.texts, Text{id, source.Key, source.Language, content}), w.size+len(content)
	return ctx.Err()
}

func (w *Writer) writeTexts(ctx context.Context) error {
	if len(w.texts) == 0 {
		return nil
	}
	var ids pq.Int32Array
	var keys, languages, contents pq.StringArray
	for _, t := range w.texts {
		ids, keys = append(ids, int32(t.ID)), append(keys, t.Key)
		languages, contents = append(languages, string(t.Language)), append(contents, t.Content)
	}
	w.gatherer.start(w.texts)
	w.texts = nil
	_, err := w.tx.ExecContext(ctx, `WITH counted AS (UPDATE text_counter SET last = $5)
		INSERT INTO texts SELECT * FROM unnest($1::integer[], $2::text[], $3::text[], $4::text[])`,
		ids, keys, languages, contents, ids[len(ids)-1])
	return err
}

// Flush writes what has been gathered.
func (w *Writer) Flush(ctx context.Context) error {
	if err := w.writeTexts(ctx); err != nil {
		return err
	}
	first, statement := w.first, appendToLists
	if first == 1 || first%blockSize == 0 {
		statement = insertLists
	}
	w.first, w.size = 0, 0
	return writeLists(ctx, w.tx, statement, first.block(), w.gatherer.take())
}

const (
	// insertLists is for lists that have no row yet, and is much the faster.
	insertLists   = `INSERT INTO postings AS p (block, term, counts, positions) SELECT $1, * FROM unnest($2::text[], $3::bytea[], $4::bytea[])`
	appendToLists = insertLists + `
		ON CONFLICT (term, block) DO UPDATE SET counts = p.counts || excluded.counts, positions = p.positions || excluded.positions`
)

func writeLists(ctx context.Context, tx *sqlx.Tx, statement string, block int32, lists map[string]*list) error {
	for terms := range slices.Chunk(slices.Sorted(maps.Keys(lists)), rowsPerStatement) {
		counts, positions := make(pq.ByteaArray, len(terms)), make(pq.ByteaArray, len(terms))
		for i, term := range terms {
			counts[i], positions[i] = lists[term].counts, lists[term].positions
		}
		if _, err := tx.ExecContext(ctx, statement, block, pq.StringArray(terms), counts, positions); err != nil {
			return fmt.Errorf("write postings: %w", err)
		}
	}
	return nil
}

// gatherer turns texts of one block into lists, while its caller goes on to
// talk to the database.
type gatherer struct {
	analyzer fulltext.Analyzer
	lists    map[string]*growingList
	pending  func() // waits for the texts last started
}

// growingList is a list whose last text may get more positions.
type growingList struct {
	list
	count, position int
}

// start begins on texts once the earlier ones are done.
func (g *gatherer) start(texts []Text) {
	g.wait()
	if g.lists == nil {
		g.lists = map[string]*growingList{}
	}
	g.pending = background.Start(func() {
		for _, t := range texts {
			g.add(t)
		}
	})
}

func (g *gatherer) wait() {
	if g.pending != nil {
		g.pending()
	}
}

// take returns the lists of all texts so far, and forgets them.
func (g *gatherer) take() map[string]*list {
	g.wait()
	lists := make(map[string]*list, len(g.lists))
	for term, l := range g.lists {
		lists[term] = &l.list
	}
	g.lists = nil
	return lists
}

func (g *gatherer) add(t Text) {
	var grown []*growingList
	for position, term := range g.analyzer.Terms(t.Content, t.Language) {
		l := g.lists[term]
		if l == nil {
			l = &growingList{}
			g.lists[term] = l
		}
		if l.count++; l.count == 1 {
			grown = append(grown, l)
		}
		l.addStep(uint32(position - l.position))
		l.position = position
	}
	for _, l := range grown {
		l.endText(t.ID, l.count)
		l.count, l.position = 0, 0
	}
}

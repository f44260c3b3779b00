package dictionaries

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections"
)

// Dictionary is the latest edition of a dictionary.
type Dictionary struct {
	UUID     uuid.UUID
	Version  int
	Siglum   string
	Metadata content.Metadata
	dictionary.Detail
	Standing access.Standing

	number int64
	db     *sqlx.DB
	lazy   *lazyLexicon
}

// lazyLexicon is an edition's lexicon, loaded on first use.
type lazyLexicon struct {
	mu      sync.Mutex
	lexicon *dictionary.Lexicon
}

// Reader queries the model. It keeps the list of dictionaries and their
// headwords in memory, so keep one for the life of the process.
type Reader struct {
	DB *sqlx.DB
	// Checkpoint is the model's position in the log. It is called for every request.
	Checkpoint func() (pos eventlog.Position, fresh bool)

	listMu sync.Mutex
	cache  atomic.Pointer[cachedList]
}

// cachedList is the list of dictionaries at a position of the log.
type cachedList struct {
	at           eventlog.Position
	dictionaries []*Dictionary
}

// errReplaced means that a new edition came between two queries.
var errReplaced = fault.New(fault.Unavailable, "A new edition has just replaced this one. Try again.")

// With runs read on all dictionaries, in order of first publication. If an
// edition is replaced meanwhile, it retries once.
func (r *Reader) With(ctx context.Context, read func([]*Dictionary) error) error {
	pos, fresh := r.Checkpoint()
	if known := r.cache.Load(); known != nil && fresh && known.at == pos {
		if err := read(known.dictionaries); !errors.Is(err, errReplaced) {
			return err
		}
	}
	dictionaries, err := r.list(ctx, pos)
	if err != nil {
		return err
	}
	return read(dictionaries)
}

func (r *Reader) list(ctx context.Context, pos eventlog.Position) ([]*Dictionary, error) {
	r.listMu.Lock()
	defer r.listMu.Unlock()
	rows, err := projections.Select(ctx, r.DB, func(d *Dictionary) []any {
		return []any{
			&d.number, &d.UUID, &d.Version, &d.Siglum, projections.Into(&d.Metadata), projections.Into(&d.Detail),
			&d.Standing.Level, pq.Array(&d.Standing.People), &d.Standing.Withdrawn,
		}
	}, `SELECT number, uuid, version, siglum, metadata, detail, access, people, withdrawn FROM dictionaries.dictionaries ORDER BY number`)
	if err != nil {
		return nil, err
	}
	next, known := &cachedList{at: pos}, cmp.Or(r.cache.Load(), &cachedList{}).dictionaries
	for _, d := range rows {
		d.db, d.lazy = r.DB, &lazyLexicon{}
		if i := slices.IndexFunc(known, func(k *Dictionary) bool { return k.UUID == d.UUID && k.Version == d.Version }); i >= 0 && !d.Standing.Withdrawn {
			d.lazy = known[i].lazy
		}
		next.dictionaries = append(next.dictionaries, &d)
	}
	r.cache.Store(next)
	return next.dictionaries, nil
}

// query selects from one dictionary, whose number is $1. Seeing the same
// version afterwards shows that the rows were of this edition.
func query[T any](ctx context.Context, d *Dictionary, fields func(*T) []any, sql string, args ...any) ([]T, error) {
	rows, err := projections.Select(ctx, d.db, fields, sql, append([]any{d.number}, args...)...)
	if err != nil {
		return nil, err
	}
	var version int
	if err := d.db.GetContext(ctx, &version, `SELECT version FROM dictionaries.dictionaries WHERE number = $1`, d.number); err != nil || version != d.Version {
		return nil, cmp.Or(err, errReplaced)
	}
	return rows, nil
}

// Lexicon loads the headwords on first use.
func (d *Dictionary) Lexicon(ctx context.Context) (*dictionary.Lexicon, error) {
	d.lazy.mu.Lock()
	defer d.lazy.mu.Unlock()
	if d.lazy.lexicon == nil {
		// Other requests wait for the lock, so this one's cancellation must not stop the load.
		listings, err := query(context.WithoutCancel(ctx), d, listingFields, selectListings+`ORDER BY place`)
		if err != nil {
			return nil, err
		}
		d.lazy.lexicon = dictionary.NewLexicon(d.Language, listings)
	}
	return d.lazy.lexicon, nil
}

const selectListings = `SELECT id, word, printed, homonym, article, article_id FROM dictionaries.headwords WHERE dictionary = $1 `

func listingFields(l *dictionary.Listing) []any {
	return []any{&l.ID, &l.Word, &l.Printed, &l.Homonym, &l.Article, &l.ArticleID}
}

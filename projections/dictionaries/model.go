// Package dictionaries is the read model of the latest edition of each dictionary.
package dictionaries

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// Name is the model's name and schema.
const Name = archive.DictionariesModel

const schema = `
CREATE TABLE dictionaries (
	number    bigint PRIMARY KEY, -- in order of first publication
	uuid      uuid NOT NULL UNIQUE,
	version   integer NOT NULL, -- zero while each version is withdrawn
	siglum    text NOT NULL,
	metadata  json NOT NULL,
	detail    json NOT NULL
);
CREATE TABLE articles (
	dictionary bigint,
	place      integer, -- in the file
	id         text COLLATE "C" NOT NULL,
	html       text NOT NULL,
	page       text NOT NULL,
	tei        text NOT NULL,
	PRIMARY KEY (dictionary, place),
	UNIQUE (dictionary, id)
);
CREATE TABLE headwords (
	dictionary bigint,
	article    integer,
	place      integer,
	id         text NOT NULL,
	article_id text NOT NULL,
	word       text NOT NULL,
	printed    text NOT NULL,
	homonym    integer NOT NULL,
	PRIMARY KEY (dictionary, article, place)
);
-- The places of the articles that have a term, as unsigned varints, in a row for each chunk ("stretch") of the file.
CREATE TABLE postings (dictionary bigint, term text COLLATE "C", stretch integer, articles bytea NOT NULL, PRIMARY KEY (dictionary, term, stretch));`

// Model builds the tables of dictionaries.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: Name, Version: 4, Schema: schema, Handler: projections.Each(
		func(ctx context.Context, s projections.Step) error { return step{s, blobs}.apply(ctx) }, archive.Events)}
}

type step struct {
	projections.Step
	blobs blob.Store
}

func (s step) apply(ctx context.Context) error {
	switch e := s.Event.(type) {
	case archive.VersionsCommitted:
		release, err := blob.JSON[archive.Release](ctx, s.blobs, e.Release)
		for _, version := range release.Versions {
			if err == nil && version.Kind == content.Dictionary {
				err = s.add(ctx, version)
			}
		}
		return err
	case archive.WorksPurged:
		return s.deleteArticles(ctx, e.Works...)
	case archive.VersionsWithdrawn:
		return s.serve(ctx, e.Latest)
	case archive.VersionsRestored:
		return s.serve(ctx, e.Latest)
	}
	return nil
}

// serve goes to another edition, or to none.
func (s step) serve(ctx context.Context, latest *archive.Latest) error {
	if latest == nil {
		return nil
	}
	if work := latest.Version.UUID; latest.Release == "" {
		return errors.Join(s.deleteArticles(ctx, work), s.Exec(ctx, `UPDATE dictionaries SET version = 0 WHERE uuid = $1`, work))
	}
	v, err := projections.VersionIn(ctx, s.blobs, latest.Release, latest.Version)
	if err != nil || v.Kind != content.Dictionary {
		return err
	}
	return s.replace(ctx, v)
}

func (s step) add(ctx context.Context, v content.Published) error {
	err := s.Exec(ctx, `INSERT INTO dictionaries VALUES ($1, $2, 0, '', '{}', '{}') ON CONFLICT (uuid) DO NOTHING`, v.LegacyID, v.UUID)
	if err != nil {
		return err
	}
	return s.replace(ctx, v)
}

func (s step) deleteArticles(ctx context.Context, works ...uuid.UUID) error {
	const of = ` WHERE dictionary = ANY (ARRAY(SELECT number FROM dictionaries WHERE uuid = ANY($1)))`
	return s.Exec(ctx, `WITH a AS (DELETE FROM articles`+of+`), h AS (DELETE FROM headwords`+of+`) DELETE FROM postings`+of, pq.Array(works))
}

// replace swaps editions in one transaction, so readers see one or the other.
func (s step) replace(ctx context.Context, v content.Published) error {
	var detail dictionary.Detail
	if err := errors.Join(json.Unmarshal(v.Detail, &detail), s.deleteArticles(ctx, v.UUID)); err != nil {
		return err
	}
	err := s.Exec(ctx, `UPDATE dictionaries SET version = $2, siglum = $3, metadata = $4, detail = $5 WHERE uuid = $1`,
		v.UUID, v.Version.Major, v.Source, projections.AsJSON(v.Metadata), projections.AsJSON(detail))
	if err != nil {
		return err
	}
	body, err := s.blobs.Open(ctx, v.Body)
	if errors.Is(err, blob.ErrPurged) {
		return nil
	} else if err != nil {
		return err
	}
	defer body.Close()
	next, stop := iter.Pull2(dictionary.Entries(body))
	defer stop()
	l := loader{number: v.LegacyID, detail: detail, next: next, places: map[string]int{}}
	for ; err == nil && !l.ended; l.chunk++ {
		err = projections.InOrder(
			func() error { return postgres.CopyFrom(ctx, s.Tx, "articles", l.copyArticles) },
			func() error { return postgres.CopyFrom(ctx, s.Tx, "headwords", l.copyHeadwords) },
			func() error { return postgres.CopyFrom(ctx, s.Tx, "postings", l.copyPostings) })
	}
	return err
}

// chunkTerms bounds memory: a chunk of a body ends after this many occurrences of terms.
const chunkTerms = 2_000_000

// loader turns a body into rows, a chunk at a time.
type loader struct {
	number int64
	detail dictionary.Detail
	next   func() (dictionary.Entry, error, bool)
	ended  bool
	places map[string]int
	copied int // headwords of earlier chunks

	chunk     int
	headwords []dictionary.Listing
	postings  map[string][]byte
}

func (l *loader) copyArticles(add postgres.AddRow) error {
	l.headwords, l.postings = l.headwords[:0], map[string][]byte{}
	for held := 0; held < chunkTerms; {
		entry, err, more := l.next()
		if l.ended = !more; more && err == nil && entry.HTML != "" {
			l.places[entry.ID] = len(l.places)
			err = add(l.number, l.places[entry.ID], entry.ID, entry.HTML, entry.Page, entry.TEI)
		}
		if err != nil || l.ended {
			return err
		}
		place := l.places[entry.ID]
		for _, headword := range entry.Headwords {
			l.headwords = append(l.headwords, dictionary.Listing{Headword: headword, Article: int32(place), ArticleID: entry.ID})
		}
		for _, term := range entry.Terms(l.detail.Language) {
			// A term is a slice of its article, and a map keeps the key that was last assigned to.
			l.postings[strings.Clone(term)] = binary.AppendUvarint(l.postings[term], uint64(place))
			held++
		}
	}
	return nil
}

func (l *loader) copyHeadwords(add postgres.AddRow) error {
	for _, h := range l.headwords {
		if err := add(l.number, h.Article, l.copied, h.ID, h.ArticleID, h.Word, h.Printed, h.Homonym); err != nil {
			return err
		}
		l.copied++
	}
	return nil
}

func (l *loader) copyPostings(add postgres.AddRow) error {
	for _, term := range slices.Sorted(maps.Keys(l.postings)) {
		if err := add(l.number, term, l.chunk, l.postings[term]); err != nil {
			return err
		}
	}
	return nil
}

package dictionaries

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"pressmark/domain/dictionary"
	"pressmark/internal/platform/postgres"
)

// stretchTerms bounds what is held of a body: a stretch ends at this many uses of terms.
const stretchTerms = 2_000_000

// edition turns a body into rows, a stretch at a time.
type edition struct {
	number int64
	detail dictionary.Detail
	next   func() (dictionary.Entry, error, bool)
	ended  bool
	places map[string]int
	listed int // headwords of earlier stretches

	stretch   int
	headwords []dictionary.Listing
	postings  map[string][]byte
}

func (e *edition) readStretch(add postgres.AddRow) error {
	e.headwords, e.postings = e.headwords[:0], map[string][]byte{}
	for held := 0; held < stretchTerms; {
		entry, err, more := e.next()
		if e.ended = !more; more && err == nil && entry.HTML != "" {
			e.places[entry.ID] = len(e.places)
			err = add(e.number, e.places[entry.ID], entry.ID, entry.HTML, entry.Page, entry.TEI)
		}
		if err != nil || e.ended {
			return err
		}
		place := e.places[entry.ID]
		for _, headword := range entry.Headwords {
			e.headwords = append(e.headwords, dictionary.Listing{Headword: headword, Article: int32(place), ArticleID: entry.ID})
		}
		for _, term := range entry.Terms(e.detail.Language) {
			// A term is a slice of its article, and a map keeps the key that was last assigned to.
			e.postings[strings.Clone(term)] = binary.AppendUvarint(e.postings[term], uint64(place))
			held++
		}
	}
	return nil
}

func (e *edition) listHeadwords(add postgres.AddRow) error {
	for _, h := range e.headwords {
		if err := add(e.number, h.Article, e.listed, h.ID, h.ArticleID, h.Word, h.Printed, h.Homonym); err != nil {
			return err
		}
		e.listed++
	}
	return nil
}

func (e *edition) listPostings(add postgres.AddRow) error {
	for _, term := range slices.Sorted(maps.Keys(e.postings)) {
		if err := add(e.number, term, e.stretch, e.postings[term]); err != nil {
			return err
		}
	}
	return nil
}

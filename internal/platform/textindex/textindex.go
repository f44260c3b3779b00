// Package textindex is an inverted index in the tables of a read model.
//
// Texts are numbered as they come, and a row holds all the positions of one term in
// one block of texts. A rare word is thus one row however large the index, and a
// word in every text is a row per block, where a tsvector column would need a
// row per text. A text may have any length. The rows depend only on the order of
// additions and removals, so a rebuild gives the same ones.
package textindex

import (
	"encoding/binary"
	"iter"

	"pressmark/internal/text/fulltext"
)

// Schema is the DDL for a model to include in its own.
const Schema = `
CREATE TABLE texts (
    id       integer PRIMARY KEY,
    key      text COLLATE "C" NOT NULL,
    language text NOT NULL,
    content  text NOT NULL,
    UNIQUE (key, language)
);
CREATE TABLE text_counter AS SELECT 0 AS last;
CREATE TABLE postings (
    term      text COLLATE "C" NOT NULL,
    block     integer NOT NULL,
    counts    bytea NOT NULL, -- for each text: its place in the block, and how often it has the term
    positions bytea NOT NULL, -- for each of those: the step from the one before
    PRIMARY KEY (term, block)
);
ALTER TABLE postings ALTER counts SET STORAGE MAIN, ALTER positions SET STORAGE EXTERNAL;
`

const blockSize = 1024

// ID numbers a text, from 1. No number is used twice.
type ID int32

func (id ID) block() int32 { return int32(id) / blockSize }

// Text is plain text in the index.
type Text struct {
	ID       ID
	Key      string
	Language fulltext.Language
	Content  string
}

// list is the postings of a term in a block. Lists are joined by appending.
type list struct{ counts, positions []byte }

func (l *list) add(id ID, positions []uint32) {
	last := uint32(0)
	for _, position := range positions {
		l.addStep(position - last)
		last = position
	}
	l.endText(id, len(positions))
}

func (l *list) addStep(step uint32) { l.positions = binary.AppendUvarint(l.positions, uint64(step)) }

func (l *list) endText(id ID, count int) {
	l.counts = binary.AppendUvarint(binary.AppendUvarint(l.counts, uint64(id%blockSize)), uint64(count))
}

// hits yields each text of the list with its count.
func (l list) hits(block int32) iter.Seq2[ID, int] {
	return func(yield func(ID, int) bool) {
		for counts := l.counts; len(counts) > 0; {
			offset := next(&counts)
			if !yield(ID(block*blockSize+int32(offset)), int(next(&counts))) {
				return
			}
		}
	}
}

// withPositions yields each text of the list with its positions, in a reused slice.
func (l list) withPositions(block int32) iter.Seq2[ID, []uint32] {
	return func(yield func(ID, []uint32) bool) {
		var positions []uint32
		steps := l.positions
		for id, count := range l.hits(block) {
			positions = positions[:0]
			for at := uint32(0); len(positions) < count && len(steps) > 0; {
				at += uint32(next(&steps))
				positions = append(positions, at)
			}
			if !yield(id, positions) {
				return
			}
		}
	}
}

func next(data *[]byte) uint64 {
	value, size := binary.Uvarint(*data)
	if size <= 0 { // damaged; a rebuild repairs it
		size = len(*data)
	}
	*data = (*data)[size:]
	return value
}

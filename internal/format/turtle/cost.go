package turtle

import (
	"hash/maphash"

	"pressmark/internal/format/rdf"
)

// What a graph holds while it is read and then written, as measured.
const (
	costOfByte   = 8
	costOfTriple = 300
	costOfTerm   = 400

	// A document of up to smallDocument bytes is not worth measuring, and has costOfSmall for each.
	smallDocument, costOfSmall = 16 << 10, 32
)

// CheckCost is what Check and Cost themselves may hold for each byte of a document.
const CheckCost = 6

// Check reports what Read would refuse, and builds no graph.
func Check(data []byte, options Options) error {
	_, _, err := read(data, options, false, &tally{})
	return err
}

// Cost estimates the memory of reading a document and writing it again. It may fail as Read would.
func Cost(data []byte, options Options) (int64, error) {
	if len(data) <= smallDocument {
		return costOfSmall * int64(len(data)), nil
	}
	t := tally{terms: map[uint32]struct{}{}, seed: maphash.MakeSeed()}
	_, _, err := read(data, options, false, &t)
	return costOfByte*max(int64(len(data)), t.bytes) + costOfTriple*t.triples + costOfTerm*int64(len(t.terms)), err
}

// tally takes the triples of a document in place of a graph.
type tally struct {
	triples, bytes int64
	terms          map[uint32]struct{} // by hash; nil if nothing is counted
	seed           maphash.Seed
}

func (t *tally) add(triple ...rdf.Term) {
	if t.terms == nil {
		return
	}
	t.triples++
	for _, term := range triple {
		before := len(t.terms)
		if t.terms[uint32(maphash.Comparable(t.seed, term))] = struct{}{}; len(t.terms) > before {
			t.bytes += int64(len(term.Value))
		}
	}
}

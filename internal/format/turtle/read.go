// Package turtle reads and writes Turtle, and reads TriG, as RDF 1.1 defines them.
package turtle

import (
	"cmp"
	"maps"
	"strings"

	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/rdf"
)

// Growing a graph's indexes costs more than filling them, so they are preallocated.
const (
	typicalTripleBytes = 40
	maxPreallocated    = 4096
)

// Options tunes a reader. The zero value is ready to use.
type Options struct {
	Base       string // resolves relative IRIs; without a base, a triple may hold none
	Charset    string // the encoding, if the sender named one
	MaxNesting int    // of brackets; 512
	// MaxTriples bounds memory, as two bytes of a list make two triples. Very
	// long IRIs count as several. Zero is no limit: set it for what users send.
	MaxTriples int
}

// Read parses a Turtle document and gives the prefixes that it declares. Blank
// nodes are labelled b1, b2 and so on. Every error is a fault.Invalid with the
// line and column.
func Read(data []byte, options Options) (*rdf.Graph, rdf.Prefixes, error) {
	dataset, prefixes, err := read(data, options, false, nil)
	if err != nil {
		return nil, nil, err
	}
	return dataset.Default, prefixes, nil
}

// ReadTriG is Read for TriG, of which Turtle is a subset.
func ReadTriG(data []byte, options Options) (*rdf.Dataset, rdf.Prefixes, error) {
	return read(data, options, true, nil)
}

func read(data []byte, options Options, trig bool, only *tally) (*rdf.Dataset, rdf.Prefixes, error) {
	text, err := plaintext.Decode(data, options.Charset)
	if err != nil {
		return nil, nil, err
	}
	p := parser{
		scanner: scanner{text: unifyLineEnds(text)}, trig: trig, tally: only, base: options.Base,
		maxNesting: cmp.Or(options.MaxNesting, 512), maxTriples: options.MaxTriples, dataset: rdf.NewDataset(),
		prefixes: rdf.Prefixes{}, blanks: map[string]string{}, names: map[string]rdf.Term{},
	}
	if only == nil {
		p.dataset.Default = rdf.NewGraphFor(min(len(text)/typicalTripleBytes, maxPreallocated))
	}
	if p.document(); p.err != nil {
		return nil, nil, p.err
	}
	maps.DeleteFunc(p.prefixes, func(_, namespace string) bool { return !hasScheme(namespace) })
	return p.dataset, p.prefixes, nil
}

// unifyLineEnds makes a long string the same whichever system saved the file.
// A lone CR is a line end only in a file that has no other kind.
func unifyLineEnds(text string) string {
	if strings.Contains(text, "\n") {
		return strings.ReplaceAll(text, "\r\n", "\n")
	}
	return strings.ReplaceAll(text, "\r", "\n")
}

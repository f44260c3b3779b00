package record

import (
	"bytes"
	"fmt"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
)

// Salted is content as the catalogue stores it: after a random line. No upload
// can then have the same hash, so purging an upload never erases a record.
func Salted(salt string, content []byte) []byte {
	return append([]byte("# "+salt+"\n"), content...)
}

// Unsalted is the inverse of Salted.
func Unsalted(stored []byte) []byte {
	_, content, _ := bytes.Cut(stored, []byte("\n"))
	return content
}

// Turtle writes a graph as it is stored and served.
func Turtle(g *rdf.Graph) []byte { return turtle.Write(g, Prefixes) }

// Parse reads what Turtle wrote.
func Parse(stored []byte) (*rdf.Graph, error) {
	g, _, err := turtle.Read(stored, turtle.Options{Charset: "utf-8"})
	if err != nil {
		return nil, fmt.Errorf("read a stored graph: %s", err.Error()) // not the caller's fault
	}
	return g, nil
}

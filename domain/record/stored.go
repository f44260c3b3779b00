package record

import (
	"bytes"
	"context"
	"fmt"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/platform/blob"
)

// Salted is content as the catalogue stores it: after a line that nobody can
// guess. No upload can then have the same bytes, and take them along when it
// is purged.
func Salted(salt string, content []byte) []byte {
	return append([]byte("# "+salt+"\n"), content...)
}

// Stored reads the content of a Salted blob.
func Stored(ctx context.Context, blobs blob.Store, hash blob.Hash) ([]byte, error) {
	data, err := blob.Bytes(ctx, blobs, hash)
	_, content, _ := bytes.Cut(data, []byte("\n"))
	return content, err
}

// StoredGraph reads the graph of a revision. No hash gives an empty graph.
func StoredGraph(ctx context.Context, blobs blob.Store, hash blob.Hash) (*rdf.Graph, error) {
	if hash == "" {
		return rdf.NewGraph(), nil
	}
	content, err := Stored(ctx, blobs, hash)
	if err != nil {
		return nil, err
	}
	return Parse(content)
}

// Turtle spells a graph as it is stored and served.
func Turtle(g *rdf.Graph) []byte { return turtle.Write(g, Prefixes) }

// Parse reads what Turtle wrote.
func Parse(stored []byte) (*rdf.Graph, error) {
	g, _, err := turtle.Read(stored, turtle.Options{Charset: "utf-8"})
	if err != nil {
		return nil, fmt.Errorf("read a stored graph: %s", err.Error()) // not the caller's fault
	}
	return g, nil
}

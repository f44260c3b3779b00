package record

import (
	"context"
	"io"

	"pressmark/internal/format/digest"
	"pressmark/internal/format/rdf"
)

// Stored reads the content of a Salted blob.
//
// Deprecated: The domain does no I/O. Use Stored of projections/catalog.
func Stored(ctx context.Context, blobs digest.Opener, hash digest.Hash) ([]byte, error) {
	r, err := blobs.Open(ctx, hash)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	data, err := io.ReadAll(r)
	return Unsalted(data), err
}

// StoredGraph reads the graph of a revision. No hash gives an empty graph.
//
// Deprecated: The domain does no I/O. Use StoredGraph of projections/catalog.
func StoredGraph(ctx context.Context, blobs digest.Opener, hash digest.Hash) (*rdf.Graph, error) {
	if hash == "" {
		return rdf.NewGraph(), nil
	}
	content, err := Stored(ctx, blobs, hash)
	if err != nil {
		return nil, err
	}
	return Parse(content)
}

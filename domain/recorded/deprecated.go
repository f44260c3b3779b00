package recorded

import (
	"context"
	"fmt"
	"io"

	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Blobs reads an event's manifest, and returns BlobsOf.
//
// Deprecated: The domain does no I/O. Read the ManifestOf, and call BlobsOf.
func Blobs(ctx context.Context, store digest.Opener, e event.Event) ([]digest.Hash, error) {
	hash := ManifestOf(e)
	if hash == "" {
		return BlobsOf(e, nil)
	}
	r, err := store.Open(ctx, hash)
	if err != nil {
		return hashesIn(e), err
	}
	defer r.Close()
	manifest, err := io.ReadAll(r)
	if err == nil && digest.Sum(manifest) != hash {
		err = fmt.Errorf("blob does not match its hash: %s", hash)
	}
	if err != nil {
		return hashesIn(e), err
	}
	return BlobsOf(e, manifest)
}

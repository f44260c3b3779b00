package wire

import (
	"context"
	"errors"
	"io"
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
)

// Open reads the stored bytes of a thing such as a "file". Purged ones are gone.
func Open(ctx context.Context, blobs blob.Store, hash blob.Hash, thing string) (io.ReadSeekCloser, error) {
	file, err := blobs.Open(ctx, hash)
	if errors.Is(err, blob.ErrPurged) {
		err = access.Gone.Refusal(thing)
	}
	return file, err
}

// SendBlob answers with stored bytes, under an ETag.
func SendBlob(w http.ResponseWriter, r *http.Request, blobs blob.Store, hash blob.Hash, mediaType, tag string) error {
	file, err := Open(r.Context(), blobs, hash, "file")
	if err != nil {
		return err
	}
	defer file.Close()
	httpkit.SendFile(w, r, mediaType, tag, file)
	return nil
}

package backup

import (
	"archive/zip"
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
)

func (w *writer) blobs(ctx context.Context, named *blobgc.Census) error {
	var purged []blob.Hash
	hashes, buffer := named.Blobs(), bufio.NewReader(nil)
	for i, hash := range hashes {
		switch err := w.blob(ctx, hash, buffer); {
		case errors.Is(err, blob.ErrPurged):
			purged = append(purged, hash)
		case blob.Lost(err) && w.SkipLost:
			w.Lost = append(w.Lost, hash)
		case err != nil:
			return fmt.Errorf("copy a blob that %s names: %w", named.NamedBy(hash), err)
		}
		w.Progress("blobs", i+1, len(hashes))
	}
	w.Purged = len(purged)
	return w.lines(purgedEntry, func(out *json.Encoder) (err error) {
		for i := 0; err == nil && i < len(purged); i++ {
			err = out.Encode(purged[i])
		}
		return err
	})
}

func (w *writer) blob(ctx context.Context, hash blob.Hash, buffer *bufio.Reader) error {
	if w.SkipLost { // an entry cannot be taken back
		if _, err := blob.Check(ctx, w.Blobs, hash); err != nil {
			return err
		}
	}
	r, err := w.Blobs.Open(ctx, hash)
	if err != nil {
		return err
	}
	defer r.Close()
	buffer.Reset(r)
	entry, err := w.create(blobsFolder+string(hash), methodFor(buffer))
	if err != nil {
		return err
	}
	size, err := blob.CopyChecked(entry, buffer, hash)
	w.Summary.Blobs, w.Bytes = w.Summary.Blobs+1, w.Bytes+size
	if err != nil && w.SkipLost {
		return fmt.Errorf("it was whole a moment ago: %s", err.Error()) // not to be skipped, as it is half written
	}
	return errors.Join(err, ctx.Err())
}

// methodFor compresses only text: images, sound and archives are compressed already.
func methodFor(content *bufio.Reader) uint16 {
	const sniffed = 512
	start, _ := content.Peek(sniffed) // the copy fails on what this misses
	if strings.HasPrefix(http.DetectContentType(start), "text/") {
		return zip.Deflate
	}
	return zip.Store
}

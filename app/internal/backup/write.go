package backup

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
)

// Options configure Write.
type Options struct {
	Names blobgc.BlobLister
	// SkipLost leaves out the blobs that are missing or damaged, and lists them.
	SkipLost bool
}

type writer struct {
	Storage
	Options
	manifest
	zip *zip.Writer
}

// Write backs up the storage as it is at one moment, while others go on writing
// to it. The caller keeps blobs from being purged meanwhile.
func Write(ctx context.Context, out io.Writer, from Storage, opts Options) (Summary, error) {
	w := &writer{Storage: from, Options: opts, zip: newZip(out), manifest: manifest{Format: format, Sums: map[string]blob.Hash{}}}
	head, err := w.snapshot(ctx)
	if err != nil {
		return Summary{}, err
	}
	named, err := w.events(ctx, head)
	if err != nil {
		return Summary{}, err
	}
	if err := w.blobs(ctx, named); err != nil {
		return Summary{}, err
	}
	if err := w.lines(manifestEntry, func(out *json.Encoder) error { return out.Encode(w.manifest) }); err != nil {
		return Summary{}, err
	}
	return w.Summary, w.zip.Close()
}

// newZip trades a little size for speed. Entries are written one at a time, so they share a compressor.
func newZip(out io.Writer) *zip.Writer {
	z := zip.NewWriter(out)
	compressor, err := flate.NewWriter(nil, flate.BestSpeed)
	z.RegisterCompressor(zip.Deflate, func(entry io.Writer) (io.WriteCloser, error) {
		compressor.Reset(entry)
		return compressor, err
	})
	return z
}

func (w *writer) create(name string, method uint16) (io.Writer, error) {
	header := &zip.FileHeader{Name: name, Method: method, Modified: w.Created}
	header.SetMode(0o600)
	return w.zip.CreateHeader(header)
}

// lines writes an entry with a JSON value on each line.
func (w *writer) lines(name string, write func(*json.Encoder) error) error {
	entry, err := w.create(name, zip.Deflate)
	sum := sha256.New()
	if err == nil {
		err = write(json.NewEncoder(io.MultiWriter(entry, sum)))
	}
	if err != nil {
		return fmt.Errorf("write %s: %w", name, err)
	}
	w.Sums[name] = blob.Hash(hex.EncodeToString(sum.Sum(nil)))
	return nil
}

// snapshot writes the tables, and returns where the log ended then. A log in
// another store may be a little ahead of them, as it may be after a crash.
func (w *writer) snapshot(ctx context.Context) (head eventlog.Position, err error) {
	tx, err := w.DB.BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()
	w.Created = time.Now().UTC().Truncate(time.Second)
	if head, err = pglog.HeadIn(ctx, tx); err == nil && !w.LogInDB { // the first query fixes the snapshot
		head, err = w.Log.Head(ctx)
	}
	if err == nil {
		w.Tables, err = listTables(ctx, tx)
	}
	for i := 0; err == nil && i < len(w.Tables); i++ {
		err = w.lines(tableEntry(w.Tables[i].Name), func(out *json.Encoder) error { return w.rows(ctx, tx, w.Tables[i], out) })
	}
	if err == nil {
		w.Sequences, err = readSequences(ctx, tx)
	}
	return head, err
}

func (w *writer) rows(ctx context.Context, tx *sqlx.Tx, t table, out *json.Encoder) error {
	rows, err := tx.QueryContext(ctx, `SELECT to_json(ARRAY[`+t.columnList("::text")+`]) FROM `+t.quoted())
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var row []byte
		if err := rows.Scan(&row); err != nil {
			return err
		}
		if err := out.Encode(json.RawMessage(row)); err != nil {
			return err
		}
		w.Rows++
		w.Progress("rows", w.Rows, 0)
	}
	return rows.Err()
}

func (w *writer) events(ctx context.Context, head eventlog.Position) (*blobgc.References, error) {
	named, streams := blobgc.NewReferences(w.Names), eventlog.Streams{}
	return named, w.lines(eventsEntry, func(out *json.Encoder) error {
		for e, err := range eventlog.Between(ctx, w.Log, 0, head) {
			if err != nil {
				return err
			}
			if err := streams.Follow(e); err != nil {
				return err
			}
			if err := named.Add(ctx, e); err != nil {
				return err
			}
			if err := out.Encode(stored(e)); err != nil {
				return err
			}
			w.Events++
			w.Progress("events", w.Events, 0)
		}
		return nil
	})
}

func (w *writer) blobs(ctx context.Context, named *blobgc.References) error {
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

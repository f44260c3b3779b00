// Package blob is the port to a store of immutable bytes, addressed by SHA-256.
package blob

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"pressmark/internal/format/digest"
	"pressmark/internal/platform/memory"
)

var (
	// ErrNotFound means that the store never had the bytes, or lost them.
	ErrNotFound = errors.New("blob not found")
	// ErrPurged means that the bytes were erased on purpose.
	ErrPurged = errors.New("blob was purged")
)

// Hash is the SHA-256 of a blob, in lowercase hex.
type Hash = digest.Hash

// Sum is the hash under which data is stored.
func Sum(data []byte) Hash { return digest.Sum(data) }

// Info describes a stored blob.
type Info struct {
	Hash Hash
	Size int64
}

// Copy copies r to w, and describes the bytes.
func Copy(w io.Writer, r io.Reader) (Info, error) {
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(w, sum), r)
	return Info{Hash: Hash(hex.EncodeToString(sum.Sum(nil))), Size: size}, err
}

// Store keeps blobs. It is safe for concurrent use.
type Store interface {
	// Put stores all that r yields, whole or not at all, and returns once it
	// is durable. Storing purged bytes again brings them back.
	Put(ctx context.Context, r io.Reader) (Info, error)
	// Open streams a blob, or fails with ErrNotFound or ErrPurged.
	Open(ctx context.Context, hash Hash) (io.ReadSeekCloser, error)
	// Purge erases a blob and leaves a tombstone. It is idempotent.
	Purge(ctx context.Context, hash Hash) error
}

// PutBytes stores data.
func PutBytes(ctx context.Context, s Store, data []byte) (Hash, error) {
	info, err := s.Put(ctx, bytes.NewReader(data))
	return info.Hash, err
}

// Bytes reads a whole blob.
func Bytes(ctx context.Context, s Store, hash Hash) ([]byte, error) {
	r, err := s.Open(ctx, hash)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readWhole(r, hash)
}

func readWhole(r io.ReadSeeker, hash Hash) ([]byte, error) {
	size, err := r.Seek(0, io.SeekEnd)
	if err == nil {
		_, err = r.Seek(0, io.SeekStart)
	}
	data := make([]byte, size)
	if err == nil {
		_, err = io.ReadFull(r, data)
	}
	if err != nil {
		return nil, fmt.Errorf("read blob %s: %w", hash, err)
	}
	return data, nil
}

// Load reads a whole blob, and holds the memory for the work on it; see memory.Load.
func Load(ctx context.Context, s Store, hash Hash, what string, estimate memory.Estimate) ([]byte, error) {
	r, err := s.Open(ctx, hash)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	size, err := r.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, fmt.Errorf("read blob %s: %w", hash, err)
	}
	return memory.Load(ctx, what, size, func() (io.ReadCloser, error) {
		_, err := r.Seek(0, io.SeekStart)
		return io.NopCloser(r), err
	}, estimate)
}

// LoadMeasured is Load for work whose cost shows only in the whole blob. measure
// may itself hold perByte bytes for each of the blob's.
func LoadMeasured(ctx context.Context, s Store, hash Hash, what string, perByte int64, measure func([]byte) int64) ([]byte, error) {
	const small = 1 << 20
	measuring, end := memory.Scope(ctx)
	end = sync.OnceFunc(end)
	defer end()
	data, err := Load(measuring, s, hash, what, memory.PerByte(perByte))
	if err != nil {
		return nil, err
	}
	cost := measure(data)
	if end(); len(data) <= small {
		return data, memory.Hold(ctx, what, cost)
	}
	// The bytes are dropped, so that it holds nothing while it waits.
	if err := memory.Hold(ctx, what, cost); err != nil {
		return nil, err
	}
	return Bytes(ctx, s, hash)
}

// Listed is a blob as a listing shows it.
type Listed struct {
	Info
	Stored time.Time
}

// Inventory is a Store that can say what it holds.
type Inventory interface {
	Store
	// List visits each blob, in no order, and nothing else that shares the place.
	List(ctx context.Context, visit func(Listed)) error
	// Discard removes a blob that nothing names. Unlike Purge it leaves no mark.
	Discard(ctx context.Context, hash Hash) error
}

// ErrDamaged means that the stored bytes are not those that their hash names.
var ErrDamaged = errors.New("blob does not match its hash")

// Lost reports whether err says that a blob is missing or damaged, as opposed to
// purged or out of reach.
func Lost(err error) bool { return errors.Is(err, ErrNotFound) || errors.Is(err, ErrDamaged) }

// CopyChecked copies r to w, and fails with ErrDamaged unless the bytes have the hash.
func CopyChecked(w io.Writer, r io.Reader, hash Hash) (int64, error) {
	info, err := Copy(w, r)
	if err == nil && info.Hash != hash {
		err = fmt.Errorf("%w: %s", ErrDamaged, hash)
	}
	return info.Size, err
}

// Check reads a blob to its end, and returns its size.
func Check(ctx context.Context, s Store, hash Hash) (int64, error) {
	r, err := s.Open(ctx, hash)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	return CopyChecked(io.Discard, r, hash)
}

package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
)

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

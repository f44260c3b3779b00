// Package digest names bytes by their SHA-256. It does no I/O, so the domain may use it.
package digest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"strings"
)

// Hash is the SHA-256 of some bytes, in lowercase hex.
type Hash string

// Sum hashes data.
func Sum(data []byte) Hash {
	sum := sha256.Sum256(data)
	return Hash(hex.EncodeToString(sum[:]))
}

// WellFormed reports whether h can be a hash, and so is safe in a path.
func (h Hash) WellFormed() bool {
	return len(h) == 2*sha256.Size && strings.Trim(string(h), "0123456789abcdef") == ""
}

// Opener finds bytes by their hash, as a blob store does.
type Opener interface {
	Open(ctx context.Context, hash Hash) (io.ReadSeekCloser, error)
}

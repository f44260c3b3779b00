package blob

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"sync"
	"time"

	fastjson "github.com/segmentio/encoding/json"
)

const (
	// sharedFor covers the moment in which every read model wants a new manifest.
	sharedFor = 3 * time.Second
	maxShared = 4 << 20 // bytes of JSON, not counting the newest manifest
)

// PutJSON stores a manifest.
func PutJSON(ctx context.Context, s Store, manifest any) (Hash, error) {
	data, err := json.Marshal(manifest)
	if err != nil {
		return "", fmt.Errorf("encode manifest: %w", err)
	}
	return PutBytes(ctx, s, data)
}

// JSON reads a manifest that PutJSON stored. Callers who ask at about the same
// time share one decoding, so none may change what its slices and maps hold.
func JSON[T any](ctx context.Context, s Store, hash Hash) (manifest T, err error) {
	r, err := s.Open(ctx, hash) // each time, as it may have been purged
	if err != nil {
		return manifest, err
	}
	defer r.Close()
	size, err := r.Seek(0, io.SeekEnd)
	if err != nil {
		return manifest, fmt.Errorf("read blob %s: %w", hash, err)
	}
	shared := recent.share(manifestKey{hash, reflect.TypeFor[T]()}, int(size))
	shared.mu.Lock()
	defer shared.mu.Unlock()
	if decoded, done := shared.manifest.(T); done {
		return decoded, nil
	}
	data, err := readWhole(r, hash)
	if err != nil {
		return manifest, err
	}
	if err := fastjson.Unmarshal(data, &manifest); err != nil {
		return *new(T), fmt.Errorf("decode manifest %s: %w", hash, err)
	}
	shared.manifest = manifest
	return manifest, nil
}

type manifestKey struct {
	hash   Hash
	goType reflect.Type
}

type decoding struct {
	mu       sync.Mutex
	manifest any // nil until a caller has decoded it
}

// decodings caches the latest manifests, and is emptied when full or unused.
type decodings struct {
	mu     sync.Mutex
	byKey  map[manifestKey]*decoding
	size   int
	expiry *time.Timer
}

var recent decodings

func (d *decodings) share(key manifestKey, size int) *decoding {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byKey[key] != nil {
		return d.byKey[key]
	}
	if d.size += size; d.byKey == nil || d.size > maxShared {
		d.byKey, d.size = map[manifestKey]*decoding{}, size
	}
	if d.expiry == nil {
		d.expiry = time.AfterFunc(sharedFor, d.forget)
	}
	d.expiry.Reset(sharedFor)
	d.byKey[key] = &decoding{}
	return d.byKey[key]
}

func (d *decodings) forget() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.byKey = nil
}

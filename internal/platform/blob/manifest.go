package blob

import (
	"context"
	"encoding/json"
	"fmt"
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
	data, err := Bytes(ctx, s, hash)
	if err != nil {
		return manifest, err
	}
	decoded, err := recent.share(manifestKey{hash, reflect.TypeFor[T]()}, len(data), func() (any, error) {
		var fresh T
		err := fastjson.Unmarshal(data, &fresh)
		return fresh, err
	})()
	if err != nil {
		return manifest, fmt.Errorf("decode manifest %s: %w", hash, err)
	}
	manifest, _ = decoded.(T)
	return manifest, nil
}

type manifestKey struct {
	hash   Hash
	goType reflect.Type
}

type decoding = func() (any, error)

// decodings caches the latest manifests, and is emptied when full or unused.
type decodings struct {
	mu     sync.Mutex
	byKey  map[manifestKey]decoding
	size   int
	expiry *time.Timer
}

var recent decodings

func (d *decodings) share(key manifestKey, size int, decode decoding) decoding {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byKey[key] != nil {
		return d.byKey[key]
	}
	if d.size += size; d.byKey == nil || d.size > maxShared {
		d.byKey, d.size = map[manifestKey]decoding{}, size
	}
	if d.expiry == nil {
		d.expiry = time.AfterFunc(sharedFor, d.forget)
	}
	d.expiry.Reset(sharedFor)
	d.byKey[key] = sync.OnceValues(decode)
	return d.byKey[key]
}

func (d *decodings) forget() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.byKey = nil
}

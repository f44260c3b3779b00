package recorded

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/record"
	"pressmark/internal/platform/blob"
)

// Blobs lists what an event names, itself or through its manifest, whether or
// not it was purged since. If the manifest cannot be read, the list ends there.
func Blobs(ctx context.Context, store blob.Store, e event.Event) ([]blob.Hash, error) {
	switch e := e.(type) {
	case erasure.BlobsAbandoned, erasure.BlobsPurged:
		return nil, nil
	case record.Revised:
		e.Digest = "" // the hash of bytes that are not stored
		return hashesIn(e), nil
	}
	manifest, err := manifestOf(ctx, store, e)
	return append(hashesIn(e), hashesIn(manifest)...), err
}

// manifestOf reads a manifest at the first event that names it.
func manifestOf(ctx context.Context, store blob.Store, e event.Event) (any, error) {
	switch e := e.(type) {
	case publication.Submitted:
		submission, err := read[publication.Submission](ctx, store, e.Submission)
		if len(submission.Problems) > 0 {
			return nil, err // nothing else of a refused upload was stored
		}
		return submission, err
	case archive.VersionsCommitted:
		return read[archive.Release](ctx, store, e.Release)
	case archive.BookBaked:
		if e.Bake != "" {
			return read[content.Bake](ctx, store, e.Bake)
		}
	}
	return nil, nil
}

// read checks the hash, since a damaged manifest may still parse, and name other blobs.
func read[T any](ctx context.Context, store blob.Store, hash blob.Hash) (manifest T, err error) {
	data, err := blob.Bytes(ctx, store, hash)
	if err != nil {
		return manifest, err
	}
	if blob.Sum(data) != hash {
		return manifest, fmt.Errorf("%w: %s", blob.ErrDamaged, hash)
	}
	err = json.Unmarshal(data, &manifest)
	return manifest, err
}

var hashType = reflect.TypeFor[blob.Hash]()

// hashesIn goes by type, so that a field added later is not forgotten.
func hashesIn(value any) (found []blob.Hash) {
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.String:
			if v.Type() == hashType && v.Len() > 0 {
				found = append(found, blob.Hash(v.String()))
			}
		case reflect.Pointer, reflect.Interface:
			visit(v.Elem())
		case reflect.Struct:
			for i := range v.NumField() {
				if field := v.Field(i); field.CanInterface() {
					visit(field)
				}
			}
		case reflect.Slice:
			for i := 0; i < v.Len() && v.Type().Elem().Kind() != reflect.Uint8; i++ {
				visit(v.Index(i))
			}
		case reflect.Map:
			for key, element := range v.Seq2() {
				visit(key)
				visit(element)
			}
		}
	}
	visit(reflect.ValueOf(value))
	return found
}

// Package recorded knows every type of event that a log can hold, and which
// blobs each one names.
package recorded

import (
	"encoding/json"
	"fmt"
	"reflect"

	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/imagery"
	"pressmark/domain/publication"
	"pressmark/domain/recipe"
	"pressmark/domain/record"
	"pressmark/domain/rights"
	"pressmark/domain/scan"
	"pressmark/domain/site"
	"pressmark/internal/format/digest"
)

var catalogs = []event.Catalog{
	account.Events, archive.Events, erasure.Events, imagery.Events, publication.Events, recipe.Events,
	record.Events, record.CatalogEvents, rights.Events, scan.Events, site.Events,
}

// Decode reads an event of any aggregate.
func Decode(eventType string, data []byte) (event.Event, error) {
	for _, catalog := range catalogs {
		if e, err := catalog.Decode(eventType, data); e != nil || err != nil {
			return e, err
		}
	}
	return nil, fmt.Errorf("unknown event type %q: a newer release may have written it", eventType)
}

// ManifestOf is the manifest that an event is the first to name; empty if there is none.
func ManifestOf(e event.Event) digest.Hash {
	switch e := e.(type) {
	case publication.Submitted:
		return e.Submission
	case archive.VersionsCommitted:
		return e.Release
	case archive.PDFRead:
		return e.Release
	case archive.ScansRead:
		return e.Release
	case archive.BookBaked:
		return e.Bake
	}
	return ""
}

// BlobsOf lists what an event names, itself or through the content of its
// ManifestOf, whether or not it was purged since. With a nil manifest, it lists
// only what the event itself names.
func BlobsOf(e event.Event, manifest []byte) ([]digest.Hash, error) {
	var decoded any
	switch e := e.(type) {
	case erasure.BlobsAbandoned, erasure.BlobsPurged:
		return nil, nil
	case record.Revised:
		e.Digest = "" // the hash of bytes that are not stored
		return hashesIn(e), nil
	case publication.Submitted:
		decoded = &publication.Submission{}
	case archive.VersionsCommitted, archive.PDFRead, archive.ScansRead:
		decoded = &archive.Release{}
	case archive.BookBaked:
		decoded = &content.Bake{}
	}
	if manifest == nil {
		return hashesIn(e), nil
	}
	err := json.Unmarshal(manifest, decoded)
	if submission, ok := decoded.(*publication.Submission); ok && len(submission.Problems) > 0 {
		return append(hashesIn(e), hashesIn(submission.Whole)...), err // nothing else of a refused upload was stored
	}
	return append(hashesIn(e), hashesIn(decoded)...), err
}

var hashType = reflect.TypeFor[digest.Hash]()

// hashesIn finds hashes by reflection, so that a field added later is not forgotten.
func hashesIn(value any) (found []digest.Hash) {
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.String:
			if v.Type() == hashType && v.Len() > 0 {
				found = append(found, digest.Hash(v.String()))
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

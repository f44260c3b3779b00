// Package recorded knows every type of event that a log can hold, and which
// blobs each one names.
package recorded

import (
	"fmt"

	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/imagery"
	"pressmark/domain/publication"
	"pressmark/domain/recipe"
	"pressmark/domain/record"
	"pressmark/domain/rights"
	"pressmark/domain/scan"
	"pressmark/domain/site"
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

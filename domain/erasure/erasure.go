// Package erasure records which bytes were erased. Events cannot be erased,
// so they may go on naming a blob that is gone.
package erasure

import (
	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Stream holds every purge.
const Stream = "erasure"

// Lock is held shared from storing a blob until an event names it, and
// exclusively while purging. Else a purge could erase bytes that an upload has
// just found to be stored already.
const Lock = "blobs"

// Events lists the event types of erasure.
var Events = event.NewCatalog("erasure", BlobsAbandoned{}, BlobsPurged{})

// PerEvent is how many blobs one event names at most, so that it stays small.
const PerEvent = 5000

// BlobsAbandoned records that a worker stored blobs which were no longer wanted.
type BlobsAbandoned struct {
	Blobs []digest.Hash `json:"blobs"`
}

// BlobsPurged records that blobs which nothing needs any more were erased.
type BlobsPurged struct {
	Blobs []digest.Hash `json:"blobs"`
}

func (BlobsAbandoned) EventType() string { return "erasure.BlobsAbandoned.v1" }
func (BlobsPurged) EventType() string    { return "erasure.BlobsPurged.v1" }

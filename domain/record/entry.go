package record

import (
	"time"

	"pressmark/internal/blob"
)

// Entry is where a record stands, as the catalogue's index has it.
type Entry struct {
	ID       ID
	Revision string
	Date     time.Time
	Graph    blob.Hash
	// Secrecy is that of the graph. An outline's includes its instance's.
	Secrecy Secrecy
}

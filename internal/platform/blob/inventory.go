package blob

import (
	"context"
	"time"
)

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

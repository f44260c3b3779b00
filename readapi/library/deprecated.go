package library

import (
	"pressmark/projections/library"
	"pressmark/readapi/wire"
)

// Deprecated: Use wire.FileName.
func FileName(item library.Item, file library.File) string { return wire.FileName(item, file) }

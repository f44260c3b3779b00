package scans

import "pressmark/internal/platform/projector"

// Model builds the table of pages, without their texts.
//
// Deprecated: Use ModelOf.
func Model() projector.Model { return ModelOf(nil) }

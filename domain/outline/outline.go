// Package outline turns the table of contents of a printed work into a
// spreadsheet and back, and reads it as a tree.
//
// The caller finds the records and fills in a Scope. Import writes the parts
// and their titles, notes, identifiers and locations, and nothing else. The
// outline's own node (its type, bdo:outlineOf and bdo:authorshipStatement), its
// admin data and its log entries are the caller's, and are never changed.
//
// A download is table.Write(Export(graph, scope)). An upload is Read, then Import.
package outline

import (
	"strings"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
)

// Scope names the records that an outline belongs to. All are bdr: IRIs.
type Scope struct {
	Outline  rdf.Term // bdr:O123; Import needs it to name new nodes
	Instance rdf.Term // bdr:MW123, of which the top parts are bdo:partOf
	Scans    rdf.Term // bdr:W123, whose images the sheet counts
	Volumes  int      // the highest bdo:volumeNumber in Scans; Import refuses a new number above it
}

const (
	bdr = record.BDR
	bdo = record.BDO
	bf  = record.BF
)

var (
	prefixes = rdf.Prefixes{"bdr": string(bdr), "bdo": string(bdo), "bf": string(bf)}

	partOf           = bdo.Term("partOf")
	hasPart          = bdo.Term("hasPart")
	partIndex        = bdo.Term("partIndex")
	partTreeIndex    = bdo.Term("partTreeIndex")
	partType         = bdo.Term("partType")
	inRootInstance   = bdo.Term("inRootInstance")
	instanceOf       = bdo.Term("instanceOf")
	contentLocation  = bdo.Term("contentLocation")
	locationInstance = bdo.Term("contentLocationInstance")
)

func localName(t rdf.Term) string { return strings.TrimPrefix(t.Value, string(bdr)) }

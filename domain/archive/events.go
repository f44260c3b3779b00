// Package archive assigns versions and follows each version through baking,
// export and withdrawal. All its events are in one stream, so a publication
// and the cascade that it causes appear at once.
package archive

import (
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/format/digest"
)

// Stream holds every event of the archive.
const Stream = "archive"

// Events lists the archive's event types.
var Events = event.NewCatalog("archive",
	VersionsCommitted{}, BakeRequested{}, BakeStarted{}, BookBaked{}, BakeFailed{},
	ExportFinished{}, WorksWithdrawn{}, WorksRestored{}, WorksPurged{}, OriginalRead{}, PDFRead{}, ScansRead{},
	VersionsWithdrawn{}, VersionsRestored{}, VersionsPurged{}, ReasonCorrected{},
	AccessChanged{}, ColleagueAdded{}, ColleagueRemoved{},
	versionsCommittedV1{}, exportFinishedV1{}, exportFinishedV2{})

// Release is the manifest of one commit.
type Release struct {
	ManifestVersion event.ManifestV1 `json:"manifest_version"`
	// Versions lists the new pages, then the new books, cascades included.
	// Each is the head of its work. A page is served at once.
	Versions []content.Published `json:"versions"`
	// ToBake lists the books that have a recipe. They are served once baked;
	// the other books are served at once.
	ToBake []ident.Ident `json:"to_bake,omitempty"`
	// Mapping gives the version of each uploaded work, unchanged ones too.
	Mapping []ident.Ident `json:"mapping"`
}

// Served lists the versions that wait for no bake.
func (r Release) Served() []content.Published {
	return slices.DeleteFunc(slices.Clone(r.Versions), func(v content.Published) bool { return slices.Contains(r.ToBake, v.Ident()) })
}

// VersionsCommitted records that a publication entered the archive.
type VersionsCommitted struct {
	Publication int64       `json:"publication"`
	Release     digest.Hash `json:"release"` // a Release, as JSON
	Library     *LibraryIDs `json:"library,omitempty"`
}

// LibraryIDs are the ids that a commit gives out in the library, by work. What
// gets no id from its event gets the next free one from the read model.
type LibraryIDs struct {
	Items map[uuid.UUID]int64 `json:"items,omitempty"` // of new titles
	Files map[uuid.UUID]int64 `json:"files,omitempty"` // of each work's first uploaded file
}

// BakeRequested records that versions of books are to be baked again.
type BakeRequested struct {
	Books []ident.Ident `json:"books"`
}

// BakeStarted records that a worker began to bake a book.
type BakeStarted struct {
	Book ident.Ident `json:"book"`
}

// Recipe names the recipe that a bake used.
type Recipe struct {
	Name   string      `json:"name"`
	Source digest.Hash `json:"source"`
}

// BookBaked records a whole bake, which replaces any earlier one of that
// version. The version is served from then on. With no recipe, Bake is empty
// and the book is served as uploaded.
type BookBaked struct {
	Book     ident.Ident `json:"book"`
	Bake     digest.Hash `json:"bake,omitempty"` // a content.Bake, as JSON
	Recipe   Recipe      `json:"recipe,omitzero"`
	Warnings []string    `json:"warnings,omitempty"`
	// Problem says why the book's own recipe failed, if this is a fallback.
	Problem string `json:"problem,omitempty"`
}

// BakeFailed records that no recipe worked. An earlier bake stays.
type BakeFailed struct {
	Book    ident.Ident `json:"book"`
	Problem string      `json:"problem"`
}

// ExportFinished records a file built from a version, or why there is none.
type ExportFinished struct {
	Work    ident.Ident `json:"work"`
	Format  Format      `json:"format"`
	File    digest.Hash `json:"file,omitempty"`
	Size    int64       `json:"size,omitempty"`
	Problem string      `json:"problem,omitempty"`
	// LibraryFile is the id of a title's first export in this format; see LibraryIDs.
	LibraryFile int64 `json:"library_file,omitempty"`
	// Design numbers the way in which the file was written, so that an outdated one can be made again.
	Design int `json:"design,omitempty"`
}

// WorksWithdrawn records a takedown.
type WorksWithdrawn struct {
	Work uuid.UUID `json:"work"`
	// Works lists Work and, for a book, the pages that no other book serves.
	Works  []uuid.UUID `json:"works"`
	Reason string      `json:"reason"`
	// Unbaked lists the versions of other books that hold a withdrawn page.
	// Their bakes and exports quote it, so they are dropped and made again.
	Unbaked []ident.Ident `json:"unbaked,omitempty"`
}

// WorksRestored records that a takedown was undone.
type WorksRestored struct {
	Works []uuid.UUID `json:"works"`
	// Rebake lists the versions of books that were baked without these works.
	Rebake []ident.Ident `json:"rebake,omitempty"`
}

// WorksPurged records that withdrawn works are never to be restored, and that
// their text and files are to be erased.
type WorksPurged struct {
	Works []uuid.UUID `json:"works"`
}

// VersionsWithdrawn records the takedown of one version of a work. No bake or
// export is recorded for a version while it is withdrawn.
type VersionsWithdrawn struct {
	Version ident.Ident `json:"version"`
	// Versions lists Version and, for a book, the versions of pages that only it holds.
	Versions []ident.Ident `json:"versions"`
	Reason   string        `json:"reason"`
	Unbaked  []ident.Ident `json:"unbaked,omitempty"` // as in WorksWithdrawn
	Latest   *Latest       `json:"latest,omitempty"`
}

// VersionsRestored records that the takedown of a version was undone.
type VersionsRestored struct {
	Version  ident.Ident   `json:"version"`
	Versions []ident.Ident `json:"versions"`
	Rebake   []ident.Ident `json:"rebake,omitempty"`
	Latest   *Latest       `json:"latest,omitempty"`
}

// Latest is the version of a work that is served once another was withdrawn or
// restored, for the read models that keep only one. It is nil in an event that leaves the latest as it was.
type Latest struct {
	Version ident.Ident      `json:"version"`           // has no number if none is served
	Release digest.Hash      `json:"release,omitempty"` // the manifest that describes it
	Exports []ExportFinished `json:"exports,omitempty"`
}

// VersionsPurged records that withdrawn versions are never to be restored, and
// that their text and files are to be erased.
type VersionsPurged struct {
	Versions []ident.Ident `json:"versions"`
	// Uploads lists, for each of their works, the publications that uploaded a version which is now purged.
	Uploads map[uuid.UUID][]int64 `json:"uploads"`
	// Kept lists the files of those uploads that a later version took over without uploading them.
	Kept []digest.Hash `json:"kept,omitempty"`
}

// ReasonCorrected records another reason for a takedown that stands.
type ReasonCorrected struct {
	Of     ident.Ident `json:"of"` // has no version for a whole work
	Reason string      `json:"reason"`
}

// AccessChanged records that works were opened or restricted, in all their versions.
type AccessChanged struct {
	Work   uuid.UUID    `json:"work"`
	Works  []uuid.UUID  `json:"works"` // those of Work and its parts that had the other level
	Access access.Level `json:"access"`
}

// ColleagueAdded records that a user who was given permission became one of the works' people.
type ColleagueAdded struct {
	Works []uuid.UUID `json:"works"`
	User  string      `json:"user"`
}

// ColleagueRemoved records that a user who lost permission is no longer one of the works' people.
type ColleagueRemoved struct {
	Works []uuid.UUID `json:"works"`
	User  string      `json:"user"`
}

func (VersionsCommitted) EventType() string { return "archive.VersionsCommitted.v2" }
func (BakeRequested) EventType() string     { return "archive.BakeRequested.v1" }
func (BakeStarted) EventType() string       { return "archive.BakeStarted.v1" }
func (BookBaked) EventType() string         { return "archive.BookBaked.v1" }
func (BakeFailed) EventType() string        { return "archive.BakeFailed.v1" }
func (ExportFinished) EventType() string    { return "archive.ExportFinished.v3" }
func (WorksWithdrawn) EventType() string    { return "archive.WorksWithdrawn.v1" }
func (WorksRestored) EventType() string     { return "archive.WorksRestored.v1" }
func (WorksPurged) EventType() string       { return "archive.WorksPurged.v1" }
func (VersionsWithdrawn) EventType() string { return "archive.VersionsWithdrawn.v1" }
func (VersionsRestored) EventType() string  { return "archive.VersionsRestored.v1" }
func (VersionsPurged) EventType() string    { return "archive.VersionsPurged.v1" }
func (ReasonCorrected) EventType() string   { return "archive.ReasonCorrected.v1" }
func (AccessChanged) EventType() string     { return "archive.AccessChanged.v1" }
func (ColleagueAdded) EventType() string    { return "archive.ColleagueAdded.v1" }
func (ColleagueRemoved) EventType() string  { return "archive.ColleagueRemoved.v1" }

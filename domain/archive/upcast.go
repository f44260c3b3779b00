package archive

import (
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/format/digest"
)

// versionsCommittedV1 has no library ids.
type versionsCommittedV1 struct {
	Publication int64       `json:"publication"`
	Release     digest.Hash `json:"release"`
}

// exportFinishedV1 has no library id.
type exportFinishedV1 struct {
	Work    ident.Ident `json:"work"`
	Format  Format      `json:"format"`
	File    digest.Hash `json:"file,omitempty"`
	Size    int64       `json:"size,omitempty"`
	Problem string      `json:"problem,omitempty"`
}

// exportFinishedV2 has no design.
type exportFinishedV2 struct {
	Work        ident.Ident `json:"work"`
	Format      Format      `json:"format"`
	File        digest.Hash `json:"file,omitempty"`
	Size        int64       `json:"size,omitempty"`
	Problem     string      `json:"problem,omitempty"`
	LibraryFile int64       `json:"library_file,omitempty"`
}

func (versionsCommittedV1) EventType() string { return "archive.VersionsCommitted.v1" }
func (exportFinishedV1) EventType() string    { return "archive.ExportFinished.v1" }
func (exportFinishedV2) EventType() string    { return "archive.ExportFinished.v2" }

func (e versionsCommittedV1) Upcast() event.Event {
	return VersionsCommitted{Publication: e.Publication, Release: e.Release}
}

func (e exportFinishedV1) Upcast() event.Event {
	return ExportFinished{Work: e.Work, Format: e.Format, File: e.File, Size: e.Size, Problem: e.Problem}
}

func (e exportFinishedV2) Upcast() event.Event {
	return ExportFinished{Work: e.Work, Format: e.Format, File: e.File, Size: e.Size, Problem: e.Problem, LibraryFile: e.LibraryFile}
}

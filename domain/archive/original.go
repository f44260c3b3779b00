package archive

import (
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/digest"
)

// OriginalRead records what a book's kept file states, for versions that were
// stored before this was read at upload. It makes no new version.
type OriginalRead struct {
	// Versions are of one book, oldest first, and have the same file and description.
	Versions       []ident.Ident     `json:"versions"`
	Edition        content.Edition   `json:"edition,omitzero"`
	ORCIDs         []ORCID           `json:"orcids,omitempty"`
	Overruled      content.Overruled `json:"overruled,omitempty"`
	DefaultLicense bool              `json:"default_license,omitempty"`
}

// ORCID belongs to a credited person, who is given by place, as events hold no names.
type ORCID struct {
	Role  content.Role `json:"role"`
	Index int          `json:"index"`
	ID    string       `json:"id"`
}

func (OriginalRead) EventType() string { return "archive.OriginalRead.v1" }

// Unread reports whether a version has a kept file that is still to be read.
func Unread(v content.Published) bool { return v.Original != nil && !v.Described }

// Shows reports whether the versions gain anything that a reader sees. If so, their exports are out of date.
func (e OriginalRead) Shows() bool { return !e.Edition.IsZero() || len(e.ORCIDs) > 0 }

// Apply gives one of the versions what its file states.
func (e OriginalRead) Apply(v content.Published) content.Published {
	v.Metadata.Edition, v.Metadata.Credits = e.Edition, content.WithoutORCIDs(v.Metadata.Credits)
	v.Overruled, v.DefaultLicense, v.Described = e.Overruled, e.DefaultLicense, true
	for _, orcid := range e.ORCIDs {
		if people := v.Metadata.Credits[orcid.Role]; orcid.Index < len(people) {
			people[orcid.Index].ORCID = orcid.ID
		}
	}
	return v
}

// PDFRead records that a library file which was stored as a PDF alone has gained
// its text, its cover and what its properties state. It makes no new version.
type PDFRead struct {
	Version ident.Ident `json:"version"`
	Release digest.Hash `json:"release"` // a Release, as JSON, with the version as it is from now on
}

func (PDFRead) EventType() string { return "archive.PDFRead.v1" }

// ScansRead records that OCR has added text to some pages of an issue or a scanned book. It makes no new version.
type ScansRead PDFRead

func (ScansRead) EventType() string { return "archive.ScansRead.v1" }

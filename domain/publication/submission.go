package publication

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
)

// Submission is the manifest of an upload, after reading and checking.
type Submission struct {
	ManifestVersion event.ManifestV1 `json:"manifest_version"`
	// Works lists the pages in reading order, each once, then the books.
	// Pointers and chapters are only nodes in a book's tree.
	Works  []content.Work `json:"works"`
	Access access.Level   `json:"access"`
	// Publisher is the account that publishes.
	Publisher content.Person `json:"publisher"`
	Message   string         `json:"message"`
	// Ordinary marks an upload that is not in the CNX format. Its publisher
	// accepts by submitting, and its unchanged works keep their versions.
	Ordinary bool `json:"ordinary,omitempty"`
	// Correction marks an upload that changes only a description. It supersedes no other upload.
	Correction bool `json:"correction,omitempty"`
	// Corrects lists the versions from which a correction's works were made.
	Corrects []ident.Ident `json:"corrects,omitempty"`
	// Original is the uploaded file of an EPUB.
	Original *content.Resource `json:"original,omitempty"`
	// Problems refuse the upload. If there are any, no body or file was
	// stored, and Works holds only kinds, ids and what metadata could be read.
	Problems []Problem `json:"problems,omitempty"`
	// Warnings name faults that readers tolerate, each with its file.
	Warnings []string `json:"warnings,omitempty"`
	// Barriers are what the accessibility check found in an EPUB.
	Barriers []Barrier `json:"barriers,omitempty"`
}

// Barrier is an accessibility problem in an upload.
type Barrier struct {
	Rule    string `json:"rule"`
	File    string `json:"file"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
}

// UUIDs lists the ids of the uploaded works, in order.
func (s Submission) UUIDs() []uuid.UUID {
	ids := make([]uuid.UUID, len(s.Works))
	for i, work := range s.Works {
		ids[i] = work.UUID
	}
	return ids
}

// Guarded lists the ids for which the publisher needs permission. The pages of
// an ordinary EPUB go with their book.
func (s Submission) Guarded() (ids []uuid.UUID) {
	for _, work := range s.Works {
		if !s.Ordinary || work.Kind != content.Page {
			ids = append(ids, work.UUID)
		}
	}
	return ids
}

// People lists the publisher and every credited account, sorted, each once.
func (s Submission) People() []string {
	people := []string{s.Publisher.User}
	for _, work := range s.Works {
		people = append(people, work.Metadata.Users()...)
	}
	slices.Sort(people)
	return slices.Compact(people)
}

// Principal lists the works that an upload is about: all but the pages of its books.
func (s Submission) Principal() []content.Work {
	if !slices.ContainsFunc(s.Works, func(w content.Work) bool { return w.Kind == content.Book }) {
		return s.Works
	}
	return slices.DeleteFunc(slices.Clone(s.Works), func(w content.Work) bool { return w.Kind == content.Page })
}

// Title names an upload for people.
func (s Submission) Title() string {
	works := s.Principal()
	switch {
	case len(works) == 0 || works[0].Metadata.Title == "":
		return "Untitled upload"
	case len(works) > 1:
		return fmt.Sprintf("%s, and %d more", works[0].Metadata.Title, len(works)-1)
	}
	return works[0].Metadata.Title
}

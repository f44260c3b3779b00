package publication

import (
	"fmt"
	"slices"

	"pressmark/domain/content"
)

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

// Package annotation has a reader's own highlights and notes. They are private,
// so they live in an ordinary table and never in events.
package annotation

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/text/quote"
)

// The limits.
const (
	MaxCharacters = 10_000 // of a note, and of a passage
	MaxInWork     = 5000   // annotations of one reader
)

// Colour is the colour of a highlight.
type Colour string

// Colours lists them, the usual one first.
func Colours() []Colour { return []Colour{"yellow", "green", "blue", "pink"} }

// Annotation is a highlight, which may have a note.
type Annotation struct {
	ID uuid.UUID
	Anchor
	Colour            Colour
	Note              string
	Created, Modified time.Time
}

// Anchor is the passage as it read when it was highlighted.
type Anchor struct {
	Work    uuid.UUID // a book, a page that is read alone, or an issue
	Version ident.Version
	// Part is the id of the book's page or the piece.
	Part, PartTitle string
	Quote           quote.Quote
	Paragraph       string // its id, if it has one
}

// Check refuses what cannot be stored.
func (a Annotation) Check() error {
	switch {
	case !slices.Contains(Colours(), a.Colour):
		return fault.New(fault.Invalid, "The colour must be %s, not %.40q.", fault.List(Colours(), "or"), a.Colour)
	case utf8.RuneCountInString(a.Note) > MaxCharacters:
		return fault.New(fault.TooLarge, "A note may have %d characters.", MaxCharacters)
	case strings.ContainsRune(a.Note, 0):
		return fault.New(fault.Invalid, "A note cannot hold the character NUL.")
	}
	return nil
}

// CheckQuote refuses a passage that cannot be highlighted.
func CheckQuote(q quote.Quote) error {
	if q.Empty() {
		return fault.New(fault.Invalid, "The target needs a TextQuoteSelector with the words in 'exact'.")
	}
	if max(utf8.RuneCountInString(q.Exact), utf8.RuneCountInString(q.Prefix), utf8.RuneCountInString(q.Suffix)) > MaxCharacters {
		return fault.New(fault.TooLarge, "A highlight may have %d characters.", MaxCharacters)
	}
	return nil
}

// Status says what has become of a passage.
type Status string

// The statuses.
const (
	InPlace Status = "in-place"
	Changed Status = "changed" // some of its words are others
	Gone    Status = "gone"    // the work no longer has its words
	// Unavailable is for a text that the reader may not read now. Its place has no quote.
	Unavailable Status = "unavailable"
)

// Place is where a passage is in one version. If it is gone, it is where it was.
type Place struct {
	Status          Status
	Part, PartTitle string
	Path            string // of the page that shows it
	Quote           quote.Quote
	// Order sorts places as they are read; what is not there comes last.
	Order [2]int
}

// Found reports whether the version has the passage.
func (p Place) Found() bool { return p.Status == InPlace || p.Status == Changed }

// Reading is a version of a work, with the places of some anchors in it.
type Reading struct {
	// Title and Path are empty if the reader may not read the work now.
	Title, Path string
	Part        string // that was asked for, if any
	Places      []Place
}

package intake

import (
	"cmp"
	"strings"

	"pressmark/internal/fault"
)

// Format reads one kind of upload. Unless it is an EPUB in the CNX format, the
// caller is the publisher, and accepts by submitting.
type Format interface {
	// Name is what the format reads, for the refusal of a file that none does.
	Name() string
	// Recognizes looks only at how the files start.
	Recognizes(files []File) bool
	// Read adds works, or a book, to the draft. An error refuses the whole upload;
	// if the files are at fault, it is a fault.Invalid that names file and place.
	Read(d Draft, files []File) error
}

// Matcher is a Format that says how well it fits an upload as a whole. For any
// other Format, Recognizes counts as the weakest evidence.
type Matcher interface {
	Format
	Match(*Upload) Match
}

// Match is a format's view of an upload.
type Match struct {
	Evidence Evidence
	// Refusal says why the format cannot read the upload. Without evidence, it
	// is shown only if no other format fits.
	Refusal error
	// Identifier is the one that a book states. Uploads that share one are read one at a time.
	Identifier string
}

// Evidence says how a format knows an upload for its own. The strongest wins, so
// a talking book that holds a data table is not taken for a dictionary.
type Evidence int

// The kinds of evidence, from the weakest.
const (
	NoEvidence   Evidence = iota
	AsLastResort          // the files could be a work, but may only accompany one
	ByMediaType           // a file has a type, such as PDF, that also accompanies other works
	ByRequest             // the sender asks for this format, and some of the files have it
	ByPattern             // a file's content looks like the format
	ByUse                 // a text is a book's, and may use other files as its figures and tables
	ByID                  // a file declares an identifier that only this format has
	ByManifest            // a manifest binds files into one work, and the format has a use for all others
	ByEnclosure           // the upload holds a container among its files
	ByProject             // a tool's project lists the work's files, and anything else is its data or its output
	ByContainer           // the upload is a container of this format, which no other can be as well
)

// If is a match with this evidence, or none.
func (e Evidence) If(found bool) Match {
	if !found {
		return Match{}
	}
	return Match{Evidence: e}
}

// chooseFormat picks the format with the strongest evidence; of equals, the first.
func (u *Upload) chooseFormat(formats []Format) error {
	var names []string
	var hint error
	for _, format := range formats {
		match := matchOf(format, u)
		if u.unpackErr != nil {
			return u.refusal(u.unpackErr)
		}
		if match.Evidence > u.match.Evidence {
			u.format, u.match = format, match
		}
		if match.Evidence == ByContainer { // so there is no need to unpack it for the others
			break
		}
		names, hint = append(names, format.Name()), cmp.Or(hint, match.Refusal)
	}
	switch {
	case u.format != nil:
		return u.match.Refusal
	case len(u.parts) > 1:
		hint = u.refusal(fault.New(fault.Invalid, "none of its %d files can be published", len(u.Files())))
	case hint == nil:
		hint = u.refusal(fault.New(fault.Invalid, "it cannot be published on its own"))
	}
	return fault.New(fault.Invalid, "%w. An upload is %s. Files that belong together go in one upload.", hint, strings.Join(names, ", or "))
}

func matchOf(format Format, u *Upload) Match {
	if matcher, ok := format.(Matcher); ok {
		return matcher.Match(u)
	}
	return ByMediaType.If(format.Recognizes(u.Files()))
}

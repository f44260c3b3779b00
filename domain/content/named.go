package content

import (
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/ident"
)

// The kinds of work that have a protocol of their own. They are versioned like
// pages, and known by a name that is theirs on the whole site.
const (
	Magazine   Kind = "magazine"
	Issue      Kind = "issue"
	Dictionary Kind = "dictionary"
	Item       Kind = "item" // a library file that is no EPUB
)

// Kinds lists the kinds of work.
func Kinds() []Kind { return []Kind{Book, Page, Magazine, Issue, Dictionary, Item} }

// Named reports whether works of the kind have a name and a protocol of their own.
func (k Kind) Named() bool { return k != Book && k != Page && slices.Contains(Kinds(), k) }

var namedWorks = uuid.MustParse("7f1c2a9e-5b34-4d68-9a07-c3e8f60d4b21")

// NamedID is the UUID of the work with a name, so that whoever first publishes
// under the name holds it.
func NamedID(kind Kind, name string) uuid.UUID { return ident.Child(namedWorks, string(kind)+" "+name) }

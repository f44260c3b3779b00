// Package record is the catalogue's aggregate: an RDF graph about one person,
// place, work or scan, whose every save is a revision.
package record

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// ID is the local name of a resource, such as P1583.
type ID string

// Type is the prefix that says what kind of thing an ID names.
type Type string

// The types that rules refer to.
const (
	Person        Type = "P"
	Place         Type = "G"
	Work          Type = "WA"
	SerialWork    Type = "WAS"
	Instance      Type = "MW"
	ImageInstance Type = "W"
	EtextInstance Type = "IE"
	ImageGroup    Type = "I"
	Outline       Type = "O"
	Profile       Type = "U"
)

// classes names each type's class. Those that are empty have no records of
// their own: they live inside another, or are only reserved.
var classes = map[Type]string{
	Person: "Person", Place: "Place", "T": "Topic", "R": "Role", "C": "Corporation", "PR": "Collection",
	Work: "Work", SerialWork: "SerialWork", Instance: "Instance", ImageInstance: "ImageInstance",
	EtextInstance: "EtextInstance", Profile: "UserProfile",
	Outline: "Outline", "L": "Lineage", "IT": "Item", "ITW": "Item", "PRA": "Subscriber",
	ImageGroup: "", "VE": "", "UT": "", "V": "",
}

const longestType = 3

// Class is the name of the type's class; empty if it has no records.
func (t Type) Class() string { return classes[t] }

// Classes lists the classes that have records.
func Classes() []string { return slices.Compact(slices.Sorted(maps.Values(classes)))[1:] }

// Type is the longest known prefix of the id; empty if it has none.
func (id ID) Type() Type {
	for n := min(len(id), longestType); n > 0; n-- {
		if _, known := classes[Type(id[:n])]; known {
			return Type(id[:n])
		}
	}
	return ""
}

var plainName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_-]{0,199}$`)

// Valid reports whether the id is a plain name of a known type.
func (id ID) Valid() bool { return id.Type() != "" && plainName.MatchString(string(id)) }

// Parent is the text before the first underscore.
func (id ID) Parent() ID {
	parent, _, _ := strings.Cut(string(id), "_")
	return ID(parent)
}

// Term is the resource that the id names.
func (id ID) Term() rdf.Term {
	if id.Type() == Profile {
		return BDU.Term(string(id))
	}
	return BDR.Term(string(id))
}

// QName is the id with its prefix, as in "bdr:P1583".
func (id ID) QName() string { return Prefixes.Format(id.Term()) }

// IDOf is the inverse of Term.
func IDOf(t rdf.Term) (ID, bool) {
	id := ID(t.Value[strings.LastIndexByte(t.Value, '/')+1:])
	return id, id.Valid() && id.Term() == t
}

// ParseQName reads "bdr:P1583" or "bdu:U1". The error is a fault.NotFound.
func ParseQName(qname string) (ID, error) {
	term, _ := Prefixes.Expand(qname)
	if id, ok := IDOf(term); ok {
		return id, nil
	}
	return "", fault.New(fault.NotFound, "%.250q names no resource. A name is bdr: and an id of a known type, such as bdr:P1583.", qname)
}

// ParseTyped is ParseQName for a resource that must be of one type.
func ParseTyped(qname string, want Type) (ID, error) {
	if id, err := ParseQName(qname); err == nil && id.Type() == want {
		return id, nil
	}
	return "", fault.New(fault.NotFound, "%.250q is not a name such as bdr:%s123.", qname, want)
}

// AddressPattern matches what may stand for a record in an escaped path.
const AddressPattern = Me + `|[a-z]+(?::|%3[Aa])[^/]+`

// ParseAddress is ParseQName, and also takes the name of a record's graph.
func ParseAddress(qname string) (ID, error) {
	if name, isGraph := strings.CutPrefix(qname, "bdg:"); isGraph && ID(name).Valid() {
		return ID(name), nil
	}
	return ParseQName(qname)
}

// ErrNoSuch is the error for a resource that no record holds.
func ErrNoSuch(id ID) error { return fault.New(fault.NotFound, "There is no record %s.", id.QName()) }

// ErrExists is the error for an id that is in use.
func ErrExists(id ID) error { return fault.New(fault.Unprocessable, "%s exists already.", id.QName()) }

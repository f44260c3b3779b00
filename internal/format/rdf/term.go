// Package rdf holds RDF terms, graphs and datasets in memory.
package rdf

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Kind says what a Term is. The zero Term has no kind.
type Kind uint8

// The kinds.
const (
	KindIRI Kind = iota + 1
	KindBlank
	KindLiteral
)

// Term is an IRI, a blank node or a literal. Terms compare with ==, and the
// zero Term stands for "none".
type Term struct {
	Kind     Kind
	Value    string // the IRI, the blank node's label, or the lexical form
	Datatype string // set for every literal
	Lang     string // in the letter case in which it was written
}

// IRI makes a term of an absolute IRI.
func IRI(iri string) Term { return Term{Kind: KindIRI, Value: iri} }

// Blank makes a blank node.
func Blank(label string) Term { return Term{Kind: KindBlank, Value: label} }

// Typed makes a literal of a datatype.
func Typed(lexical string, datatype Term) Term {
	return Term{Kind: KindLiteral, Value: lexical, Datatype: datatype.Value}
}

// String makes an xsd:string.
func String(text string) Term { return Typed(text, XSDString) }

// LangString makes a text in a language, or an xsd:string if lang is empty.
func LangString(text, lang string) Term {
	if lang == "" {
		return String(text)
	}
	return Term{Kind: KindLiteral, Value: text, Datatype: LangStringType.Value, Lang: lang}
}

// Integer makes an xsd:integer.
func Integer(n int) Term { return Typed(strconv.Itoa(n), XSDInteger) }

// Boolean makes an xsd:boolean.
func Boolean(b bool) Term { return Typed(strconv.FormatBool(b), XSDBoolean) }

// IsZero reports whether t is no term at all.
func (t Term) IsZero() bool { return t.Kind == 0 }

// IsIRI reports whether t is an IRI.
func (t Term) IsIRI() bool { return t.Kind == KindIRI }

// IsBlank reports whether t is a blank node.
func (t Term) IsBlank() bool { return t.Kind == KindBlank }

// IsLiteral reports whether t is a literal.
func (t Term) IsLiteral() bool { return t.Kind == KindLiteral }

// Int reads a literal, of any datatype, whose lexical form is an integer.
func (t Term) Int() (int, bool) {
	n, err := strconv.Atoi(t.Value)
	if err != nil || !t.IsLiteral() {
		return 0, false
	}
	return n, true
}

// String writes the term as N-Triples does.
func (t Term) String() string { return Prefixes(nil).Format(t) }

// Compare orders terms: IRIs, then blank nodes, then literals.
func Compare(a, b Term) int {
	if c := cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(a.Value, b.Value)); c != 0 {
		return c
	}
	return cmp.Or(strings.Compare(a.Datatype, b.Datatype), strings.Compare(a.Lang, b.Lang))
}

// Triple is a statement: subject, predicate and object.
type Triple struct{ S, P, O Term }

// String writes the triple as a line of N-Triples, without the line end.
func (t Triple) String() string { return t.S.String() + " " + t.P.String() + " " + t.O.String() + " ." }

func compareTriples(a, b Triple) int {
	if c := Compare(a.S, b.S); c != 0 {
		return c
	}
	return cmp.Or(Compare(a.P, b.P), Compare(a.O, b.O))
}

var textEscapes = func() *strings.Replacer {
	pairs := []string{`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`}
	for c := range ' ' {
		pairs = append(pairs, string(c), fmt.Sprintf(`\u%04X`, c))
	}
	return strings.NewReplacer(pairs...)
}()

// ForbiddenInIRI reports whether no IRI may hold r.
func ForbiddenInIRI(r rune) bool {
	switch r {
	case '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return true
	}
	return r <= ' '
}

// bracket percent-encodes what an IRI cannot hold, so that a term made from a
// user's text can never end its own brackets.
func bracket(iri string) string {
	if !strings.ContainsFunc(iri, ForbiddenInIRI) {
		return "<" + iri + ">"
	}
	var b strings.Builder
	for _, r := range iri {
		if ForbiddenInIRI(r) {
			fmt.Fprintf(&b, "%%%02X", r)
		} else {
			b.WriteRune(r)
		}
	}
	return "<" + b.String() + ">"
}

// Prefixes maps a prefix, without its colon, to a namespace.
type Prefixes map[string]string

// Expand turns "prefix:name" into an IRI, if the prefix is known.
func (p Prefixes) Expand(qname string) (Term, bool) {
	prefix, local, found := strings.Cut(qname, ":")
	namespace, known := p[prefix]
	if !found || !known {
		return Term{}, false
	}
	return IRI(namespace + local), true
}

// Shorten turns an IRI into a "prefix:name" that is valid Turtle, if one
// exists. The longest namespace wins, and then the first prefix by name.
func (p Prefixes) Shorten(iri string) (string, bool) {
	best, length := "", -1
	for prefix, namespace := range p {
		better := len(namespace) > length || len(namespace) == length && prefix < best
		if better && strings.HasPrefix(iri, namespace) && isPlainName(iri[len(namespace):]) {
			best, length = prefix, len(namespace)
		}
	}
	if length < 0 {
		return "", false
	}
	return best + ":" + iri[length:], true
}

func isPlainName(name string) bool {
	for i, c := range []byte(name) {
		switch {
		case c >= 'a' && c <= 'z', c >= 'A' && c <= 'Z', c >= '0' && c <= '9', c == '_':
		case c == '-' && i > 0, c == '.' && i > 0 && i < len(name)-1:
		default:
			return false
		}
	}
	return true
}

// Format writes a term as Turtle does, with these prefixes. The zero Term is "".
func (p Prefixes) Format(t Term) string {
	switch t.Kind {
	case KindIRI:
		if short, ok := p.Shorten(t.Value); ok {
			return short
		}
		return bracket(t.Value)
	case KindBlank:
		return "_:" + t.Value
	case KindLiteral:
		return p.formatLiteral(t)
	}
	return ""
}

var languageTag = regexp.MustCompile(`^[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)

func (p Prefixes) formatLiteral(t Term) string {
	text := `"` + textEscapes.Replace(strings.ToValidUTF8(t.Value, "\uFFFD")) + `"`
	switch {
	case t.Lang != "" && languageTag.MatchString(t.Lang):
		return text + "@" + t.Lang
	case t.Lang != "": // a malformed tag would make the whole document unreadable
		return text + "@und"
	case t.Datatype == XSDString.Value:
		return text
	}
	return text + "^^" + p.Format(IRI(t.Datatype))
}

// Namespace is the start that the IRIs of a vocabulary share.
type Namespace string

// Term is the IRI of a name in the namespace.
func (n Namespace) Term(local string) Term { return IRI(string(n) + local) }

// The standard namespaces.
const (
	RDF  Namespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS Namespace = "http://www.w3.org/2000/01/rdf-schema#"
	XSD  Namespace = "http://www.w3.org/2001/XMLSchema#"
	OWL  Namespace = "http://www.w3.org/2002/07/owl#"
	SKOS Namespace = "http://www.w3.org/2004/02/skos/core#"
)

// The standard terms.
var (
	Type           = RDF.Term("type")
	First          = RDF.Term("first")
	Rest           = RDF.Term("rest")
	Nil            = RDF.Term("nil")
	Value          = RDF.Term("value")
	LangStringType = RDF.Term("langString")

	RDFSLabel      = RDFS.Term("label")
	RDFSClass      = RDFS.Term("Class")
	RDFSSubClassOf = RDFS.Term("subClassOf")

	XSDString   = XSD.Term("string")
	XSDBoolean  = XSD.Term("boolean")
	XSDInteger  = XSD.Term("integer")
	XSDDecimal  = XSD.Term("decimal")
	XSDDouble   = XSD.Term("double")
	XSDDateTime = XSD.Term("dateTime")

	OWLOntology = OWL.Term("Ontology")
	OWLImports  = OWL.Term("imports")

	SKOSPrefLabel = SKOS.Term("prefLabel")
	SKOSAltLabel  = SKOS.Term("altLabel")
)

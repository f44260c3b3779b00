// Package rdf holds RDF terms, graphs and datasets in memory.
package rdf

import (
	"cmp"
	"fmt"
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

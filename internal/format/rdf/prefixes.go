package rdf

import (
	"regexp"
	"strings"
)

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

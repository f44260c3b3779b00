// Package css rewrites the URLs in style sheets and style attributes, and
// takes out the declarations with which browsers once ran script.
package css

import (
	"slices"
	"strings"

	lexer "github.com/tdewolff/parse/v2/css"
)

// Resolver returns the URL to write in place of url, or "" to drop it.
// Sheet is true for the target of an @import.
type Resolver func(url string, sheet bool) string

// Rewrite passes every URL in a sheet or a list of declarations through
// resolve. All else keeps its spelling.
func Rewrite(source string, resolve Resolver) string {
	var out strings.Builder
	for tokens, end := range statements(source) {
		rewritten, keep := statement(tokens).rewrite(resolve)
		switch {
		case keep:
			out.WriteString(rewritten + end)
		case end == "{":
			out.WriteString(":not(*){")
		case end == "}":
			out.WriteString(end)
		}
	}
	return out.String()
}

// statement is a declaration, a selector or the start of an at-rule.
type statement []token

func (s statement) name() string {
	for _, t := range s {
		if !t.blank() {
			return t.name()
		}
	}
	return ""
}

func (s statement) rewrite(resolve Resolver) (text string, keep bool) {
	switch name := s.name(); {
	case name == "@charset", name == "behavior", name == "-ms-behavior", name == "-moz-binding", s.isUnsafe():
		return "", false
	case name == "@namespace":
		return s.text(), true // its URL is only a name
	case name == "@import":
		return s.rewriteImport(resolve)
	case name == "src":
		return s.rewriteSources(resolve)
	}
	s.rewriteImages(resolve)
	return s.text(), true
}

// isUnsafe finds script, and URLs in a form that cannot be rewritten.
func (s statement) isUnsafe() bool {
	has := func(names ...string) bool {
		return slices.ContainsFunc(s, func(t token) bool {
			return t.kind == lexer.FunctionToken && slices.Contains(names, t.name())
		})
	}
	broken := slices.ContainsFunc(s, func(t token) bool {
		return t.kind == lexer.BadURLToken || t.kind == lexer.BadStringToken
	})
	return broken || has("expression(", "url(", "src(") || has(imageLists...) && has("var(", "attr(", "env(")
}

// imageLists are the functions in which a plain string is a URL.
var imageLists = []string{"image-set(", "-webkit-image-set(", "image("}

func (s statement) rewriteImport(resolve Resolver) (string, bool) {
	at := slices.IndexFunc(s, func(t token) bool { return t.kind == lexer.URLToken || t.kind == lexer.StringToken })
	if at < 0 || !s[at].relink(resolve, true) {
		return "", false
	}
	s[at+1:].rewriteImages(resolve) // as in supports()
	return s.text(), true
}

// rewriteSources keeps the sources of a font whose URLs resolve.
func (s statement) rewriteSources(resolve Resolver) (string, bool) {
	colon := slices.IndexFunc(s, func(t token) bool { return t.kind == lexer.ColonToken })
	s[:colon+1].rewriteImages(resolve)
	var kept []string
	for _, source := range s[colon+1:].split() {
		if source.rewriteImages(resolve) {
			kept = append(kept, source.text())
		}
	}
	return s[:colon+1].text() + strings.Join(kept, ","), len(kept) > 0
}

// rewriteImages reports whether every URL was kept.
func (s statement) rewriteImages(resolve Resolver) bool {
	var open []string
	whole := true
	for i, t := range s {
		listed := t.kind == lexer.StringToken && len(open) > 0 && slices.Contains(imageLists, open[len(open)-1])
		switch {
		case t.opens():
			open = append(open, t.name())
		case t.kind == lexer.RightParenthesisToken && len(open) > 0:
			open = open[:len(open)-1]
		case (t.kind == lexer.URLToken || listed) && !s[i].relink(resolve, false):
			s[i].text, whole = "none", false
		}
	}
	return whole
}

func (s statement) split() []statement {
	var parts []statement
	start, depth := 0, 0
	for i, t := range s {
		switch {
		case t.opens():
			depth++
		case t.kind == lexer.RightParenthesisToken:
			depth--
		case t.kind == lexer.CommaToken && depth == 0:
			parts, start = append(parts, s[start:i]), i+1
		}
	}
	return append(parts, s[start:])
}

func (s statement) text() string {
	var out strings.Builder
	for _, t := range s {
		out.WriteString(t.text)
	}
	return out.String()
}

// Without takes the declarations of some properties out of a sheet.
func Without(source string, properties ...string) string {
	var out strings.Builder
	for tokens, end := range statements(source) {
		switch s := statement(tokens); {
		case end == "{" || !slices.Contains(properties, s.name()):
			out.WriteString(s.text() + end)
		case end == "}":
			out.WriteString(end)
		}
	}
	return out.String()
}

// StripComments puts a space in place of each comment, whether in CSS or HTML style.
func StripComments(source string) string {
	var out strings.Builder
	for t := range tokens(source) {
		if t.blank() && t.kind != lexer.WhitespaceToken {
			t.text = " "
		}
		out.WriteString(t.text)
	}
	return out.String()
}

// Scope confines a sheet to the inside of the elements that match selector.
// There, elements of the classes "as-html" and "as-body" stand for those two.
func Scope(source, selector string) string {
	var namespaces, rules strings.Builder
	for tokens, end := range statements(source) {
		s := statement(tokens)
		switch {
		case s.name() == "@namespace":
			namespaces.WriteString(s.text() + ";")
			continue
		case end == "{" && !strings.HasPrefix(s.name(), "@"):
			s.replaceRoots()
		}
		rules.WriteString(s.text() + end)
	}
	return namespaces.String() + "@scope (" + selector + ") {\n" + rules.String() + "\n}\n"
}

func (s statement) replaceRoots() {
	before := " "
	for i, t := range s {
		switch name := t.name(); {
		case t.kind != lexer.IdentToken:
		case name == "root" && before == ":":
			s[i].text = "where(.as-html)"
		case (name == "html" || name == "body") && !strings.ContainsAny(before, ".:[=|"):
			s[i].text = ":where(.as-" + name + ")"
		}
		before = t.text
	}
}

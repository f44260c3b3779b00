package css

import (
	"strings"

	lexer "github.com/tdewolff/parse/v2/css"
)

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

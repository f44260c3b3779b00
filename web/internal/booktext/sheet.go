package booktext

import (
	"regexp"
	"slices"
	"strings"

	lexer "github.com/tdewolff/parse/v2/css"

	"pressmark/internal/format/css"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// typeAttribute stands for epub:type, as an HTML parser knows no namespaces.
const typeAttribute = "data-epub-type"

// styles gathers the style sheets of one page.
type styles struct {
	Options
	root, body *xmltree.Node

	rules []rule
	read  markup.Names // addresses
	fonts markup.Names // families that the book brings, in lower case
	flow  string
}

// extract moves the page's sheets out of it.
func (s *styles) extract() error {
	s.read, s.fonts = markup.Names{}, markup.Names{}
	for _, n := range slices.Collect(s.root.Descendants()) {
		if n.Local != "style" && n.Local != "link" {
			continue
		}
		rules, err := s.expanded(parseRules(n.Head))
		if n.Local == "link" && n.Attr("rel") == "stylesheet" {
			rules, err = s.load(n.Attr("href"))
		}
		if err != nil {
			return err
		}
		s.rules = append(s.rules, forMedia(n.Attr("media"), rules)...)
		n.Remove()
	}
	s.inspect(s.rules)
	for _, n := range []*xmltree.Node{s.root, s.body} {
		s.noteFlow(parseRules(n.Attr("style")))
	}
	return nil
}

func (s *styles) load(address string) ([]rule, error) {
	if s.read[address] {
		return nil, nil
	}
	s.read[address] = true
	data, err := s.Sheet(address)
	if err != nil {
		return nil, err
	}
	source, _ := css.Decode(data) // what cannot be decoded styles nothing
	return s.expanded(parseRules(source))
}

// expanded puts the rules of each imported sheet in the place of its @import.
func (s *styles) expanded(rules []rule) (all []rule, err error) {
	for _, r := range rules {
		target := r.tokenList[1:].trimmed()
		if r.tokenList[0].name() != "@import" || len(target) == 0 {
			all = append(all, r)
			continue
		}
		imported, err := s.load(strings.Trim(strings.TrimPrefix(target[0].name(), "url("), `"') `))
		if err != nil {
			return nil, err
		}
		all = append(all, forMedia(target[1:].String(), imported)...)
	}
	return all, nil
}

func forMedia(media string, rules []rule) []rule {
	if strings.TrimSpace(media) == "" {
		return rules
	}
	wrapper := parseRules("@media " + media + "{}")
	if len(wrapper) != 1 {
		return nil
	}
	return []rule{{tokenList: wrapper[0].tokenList, block: true, inside: rules}}
}

// inspect finds the book's fonts, and whether the page as a whole runs vertically.
func (s *styles) inspect(rules []rule) {
	for _, r := range rules {
		switch name := r.tokenList[0].name(); {
		case name == "@font-face":
			s.fonts[familyOf(valueIn(r.inside, "font-family"))] = true
		case name == "@supports", name == "@media" && !strings.Contains(r.String(), "print"):
			s.inspect(r.inside)
		case slices.ContainsFunc(r.parts(comma), func(p tokenList) bool { return selects(p, s.root) || selects(p, s.body) }):
			s.noteFlow(r.inside)
		}
	}
}

func valueIn(declarations []rule, wanted string) (found tokenList) {
	for _, d := range declarations {
		if property, value, _, ok := d.declaration(); ok && standard(property) == wanted {
			found = value
		}
	}
	return found
}

func (s *styles) noteFlow(declarations []rule) {
	if mode := strings.ToLower(valueIn(declarations, "writing-mode").String()); mode != "" {
		s.flow = map[string]string{"vertical-rl": "vertical-rl", "tb-rl": "vertical-rl", "vertical-lr": "vertical-lr"}[mode]
	}
}

var simpleSelector = regexp.MustCompile(`[.#:]?[^.#:]+`)

// selects knows the selectors of one element by its name, classes and id.
func selects(selector tokenList, n *xmltree.Node) bool {
	parts := simpleSelector.FindAllString(selector.String(), -1)
	return len(parts) > 0 && !slices.ContainsFunc(parts, func(part string) bool {
		isClass := part[0] == '.' && slices.Contains(strings.Fields(n.Attr("class")), part[1:])
		return !isClass && !strings.EqualFold(part, n.Local) && part != "#"+n.Attr("id") && (part != ":root" || n.Parent != nil)
	})
}

// scoped writes every brace itself, so no rule can end up outside the scope.
func (s *styles) scoped() string {
	var fonts, scoped strings.Builder
	s.write(&fonts, &scoped, s.rules)
	if scoped.Len() == 0 {
		return fonts.String()
	}
	return fonts.String() + "@scope (pm-html) {\n" + scoped.String() + "}\n"
}

// write leaves out the at-rules that act on the whole document. It also leaves
// out the book's own dark design, as the reader may have chosen against the system's.
func (s *styles) write(fonts, out *strings.Builder, rules []rule) {
	for _, r := range rules {
		switch name := r.tokenList[0].name(); {
		case !r.block:
		case name == "@font-face":
			fonts.WriteString("@font-face {" + s.declarations(r.inside, s.descriptor) + "}\n")
		case name == "@layer":
			s.write(fonts, out, r.inside)
		case name == "@media" && !strings.Contains(strings.ToLower(r.String()), "prefers-color-scheme"), name == "@supports":
			out.WriteString(r.String() + " {\n")
			s.write(fonts, out, r.inside)
			out.WriteString("}\n")
		case r.tokenList[0].kind != lexer.AtKeywordToken:
			out.WriteString(s.selector(r.tokenList).String() + " {" + s.declarations(r.inside, s.adapted) + "}\n")
		}
	}
}

// selector follows what Embed does to the names of elements, attributes, classes and ids.
func (s *styles) selector(p tokenList) (out tokenList) {
	inBrackets := false
	for i, t := range p {
		before, after := at(p, i-1), at(p, i+1)
		inBrackets = t.is("[") || inBrackets && !t.is("]")
		switch name := t.name(); {
		case t.is("|"), after.is("|") && (t.kind == lexer.IdentToken || t.is("*")):
			t = space
		case inBrackets && t.kind == lexer.IdentToken && (name == "epub:type" || name == "type" && before.is("|")):
			t.text = typeAttribute
		case inBrackets:
		case t.kind == lexer.HashToken && ownID(t.value()[1:]) != t.value()[1:]:
			t.text = "#" + bookPrefix + t.text[1:]
		case t.kind == lexer.IdentToken:
			t.text = s.renamed(before, t)
		}
		out = append(out, t)
	}
	return out
}

func at(p tokenList, i int) token {
	if i < 0 || i >= len(p) {
		return token{}
	}
	return p[i]
}

func (s *styles) renamed(before, t token) string {
	switch name := t.name(); {
	case before.is(".") && s.Classes[t.value()]:
		return bookPrefix + t.text
	case before.is(":") && name == "root":
		return "scope"
	case before.is(".") || before.is(":"):
	case name == "html":
		return ":where(:scope)"
	case name == "body":
		return "pm-body"
	}
	return t.text
}

package xmltree

import (
	"cmp"
	"strings"
)

// rawAttr is an attribute whose prefix is not yet resolved.
type rawAttr struct {
	name, value string
	pos         int
}

// startTag fills in n and returns its name as written.
func (p *parser) startTag(n *Node) (name string, empty bool, err error) {
	p.pos++
	start := p.pos
	if name = p.name(); name == "" {
		return "", false, p.fail(`"<" starts no element here; in text, write it as "&lt;"`)
	}
	if empty, err = p.attributes(name); err != nil {
		return "", false, err
	}
	if n.Space, n.Local, err = p.resolve(name, p.scope.unnamed, start); err != nil {
		return "", false, err
	}
	n.Prefixed = len(n.Local) < len(name)
	return name, empty, p.resolveAttrs(n)
}

func (p *parser) attributes(element string) (empty bool, err error) {
	p.tagAttrs = p.tagAttrs[:0]
	for err == nil {
		p.skipSpace()
		switch {
		case p.take(">"):
			return false, nil
		case p.take("/>"):
			return true, nil
		}
		err = p.attribute(element)
	}
	return false, err
}

func (p *parser) attribute(element string) (err error) {
	a := rawAttr{pos: p.pos}
	if a.name = p.name(); a.name == "" {
		return p.fail(`the tag <%s> needs an attribute or ">" here`, element)
	}
	p.skipSpace()
	hasValue := p.take("=")
	if p.skipSpace(); !hasValue || !p.atQuote() {
		return p.fail("the attribute %s needs a value in quotation marks", a.name)
	}
	if a.value, err = p.attributeValue(); err != nil {
		return err
	}
	if prefix, ok := strings.CutPrefix(a.name, "xmlns"); ok && (prefix == "" || prefix[0] == ':') {
		p.scope.bind(strings.TrimPrefix(prefix, ":"), sharedSpace(a.value))
	} else {
		p.tagAttrs = append(p.tagAttrs, a)
	}
	return nil
}

// sharedSpace returns the constant for a common namespace, because strings that
// share a pointer compare without reading their bytes.
func sharedSpace(space string) string {
	for _, common := range [...]string{XHTML, MathML, SVG} {
		if space == common {
			return common
		}
	}
	return space
}

func (p *parser) resolve(name, unprefixed string, pos int) (space, local string, err error) {
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		return unprefixed, name, nil
	}
	if prefix == "" || !ValidName(local) {
		return "", "", syntaxError(p.src, pos, "%q is not a valid name", name)
	}
	if space = cmp.Or(p.scope.get(prefix), impliedSpaces[prefix]); space == "" {
		return "", "", syntaxError(p.src, pos, "the prefix of %s is not declared with xmlns:%s", name, prefix)
	}
	return space, local, nil
}

func (p *parser) resolveAttrs(n *Node) error {
	count := len(p.tagAttrs)
	if count == 0 {
		return nil
	}
	if len(p.attrs) < count {
		p.attrs = make([]Attr, count+p.batchSize())
	}
	n.Attrs, p.attrs = p.attrs[:count:count], p.attrs[count:]
	for i, a := range p.tagAttrs {
		space, local, err := p.resolve(a.name, "", a.pos)
		if err != nil {
			return err
		}
		n.Attrs[i] = Attr{space, local, a.value}
	}
	if i := repeated(n.Attrs); i >= 0 {
		return syntaxError(p.src, p.tagAttrs[i].pos, "the attribute %s is given twice", p.tagAttrs[i].name)
	}
	return nil
}

// repeated returns the index of an attribute whose name came before, or -1.
func repeated(attrs []Attr) int {
	const few = 16
	if len(attrs) > few {
		return repeatedAmongMany(attrs)
	}
	for i := 1; i < len(attrs); i++ {
		for j := range i {
			if attrs[i].Local == attrs[j].Local && attrs[i].Space == attrs[j].Space {
				return i
			}
		}
	}
	return -1
}

func repeatedAmongMany(attrs []Attr) int {
	seen := make(map[binding]bool, len(attrs))
	for i, a := range attrs {
		name := binding{a.Space, a.Local}
		if seen[name] {
			return i
		}
		seen[name] = true
	}
	return -1
}

func (p *parser) endTag(n *Node, name string) error {
	start := p.pos
	if !p.take("</") {
		return p.fail("the document ends inside <%s> of line %d", name, n.Line)
	}
	if found := p.name(); found != name {
		return syntaxError(p.src, start, "</%s> does not close <%s> of line %d", found, name, n.Line)
	}
	if p.skipSpace(); !p.take(">") {
		return p.fail(`the end tag </%s> needs ">" here`, name)
	}
	return nil
}

// usualPrefixes are the prefixes that the writer keeps.
var usualPrefixes = map[string]string{
	XML: "xml", XLink: "xlink", OPS: "epub",
	"http://purl.org/dc/elements/1.1/":          "dc",
	"http://www.idpf.org/2007/opf":              "opf",
	"http://www.w3.org/2001/XMLSchema-instance": "xsi",
}

// impliedSpaces are the prefixes that the parser knows with no declaration.
var impliedSpaces = func() map[string]string {
	spaces := map[string]string{"dcterms": "http://purl.org/dc/terms/"}
	for space, prefix := range usualPrefixes {
		spaces[prefix] = space
	}
	return spaces
}()

// scope holds namespace bindings, each of which ends with the element that declared it.
type scope struct {
	unnamed  string // the entry for "", which nearly every element asks for
	named    map[string]string
	shadowed []binding
}

type binding struct{ key, value string }

func (s *scope) get(key string) string {
	if key == "" {
		return s.unnamed
	}
	return s.named[key]
}

func (s *scope) bind(key, value string) {
	s.shadowed = append(s.shadowed, binding{key, s.get(key)})
	s.set(key, value)
}

func (s *scope) set(key, value string) {
	if key == "" {
		s.unnamed = value
		return
	}
	if s.named == nil {
		s.named = map[string]string{}
	}
	s.named[key] = value
}

func (s *scope) depth() int { return len(s.shadowed) }

func (s *scope) unwind(depth int) {
	for i := len(s.shadowed) - 1; i >= depth; i-- {
		s.set(s.shadowed[i].key, s.shadowed[i].value)
	}
	s.shadowed = s.shadowed[:depth]
}

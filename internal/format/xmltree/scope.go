package xmltree

// usualPrefixes are the prefixes that the writer keeps.
var usualPrefixes = map[string]string{
	XML: "xml", XLink: "xlink", OPS: "epub",
	"http://purl.org/dc/elements/1.1/":          "dc",
	"http://www.idpf.org/2007/opf":              "opf",
	"http://www.w3.org/2001/XMLSchema-instance": "xsi",
}

// impliedSpaces are the prefixes that the parser knows with no declaration.
var impliedSpaces = map[string]string{"xml": XML, "xlink": XLink, "epub": OPS}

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

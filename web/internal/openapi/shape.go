package openapi

import (
	"fmt"
	"maps"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

// shape is the type of a value.
type shape struct {
	// Kind is a key of scalars, the name of a schema, or one of the kinds below.
	Kind   string
	Of     []*shape // the items of a list, the values of a map, or the choices of a union
	Values []string // of an enum
	Fields fields   // of an object
}

const (
	listKind   = "list"
	mapKind    = "map"
	enumKind   = "enum"
	unionKind  = "union"
	objectKind = "object"
)

// fields are the members of an object, or parameters. A key ends in "?" if it may be absent.
type fields = ordered[*shape]

type object = map[string]any

var scalars = map[string]object{
	"string": {"type": "string"}, "integer": {"type": "integer"}, "number": {"type": "number"}, "boolean": {"type": "boolean"},
	"null": {"type": "null"}, "any": {},
	"uuid": {"type": "string", "format": "uuid"}, "time": {"type": "string", "format": "date-time"},
	"url": {"type": "string", "format": "uri"}, "binary": {"type": "string", "format": "binary"},
}

func (s *shape) UnmarshalYAML(node *yaml.Node) (err error) {
	switch {
	case node.Kind == yaml.MappingNode:
		s.Kind = objectKind
		return node.Decode(&s.Fields)
	case node.Kind == yaml.SequenceNode && len(node.Content) == 1:
		s.Kind = listKind
		return node.Decode(&s.Of)
	}
	if *s, err = parseShape(node.Value); err != nil {
		return fmt.Errorf("line %d: %w", node.Line, err)
	}
	return nil
}

// parseShape reads a type such as "list(Person)|null" or "enum(open|restricted)".
func parseShape(text string) (s shape, err error) {
	parts := choices(text)
	kind, inner, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	switch {
	case len(parts) > 1:
		s.Kind = unionKind
	case kind == enumKind:
		return shape{Kind: kind, Values: choices(inner)}, nil
	case kind == listKind || kind == mapKind:
		s.Kind, parts = kind, []string{inner}
	case scalars[text] != nil || shape{Kind: text}.Named():
		return shape{Kind: text}, nil
	default:
		return s, fmt.Errorf("%q is no type", text)
	}
	for _, part := range parts {
		of, err := parseShape(part)
		if err != nil {
			return s, err
		}
		s.Of = append(s.Of, &of)
	}
	return s, nil
}

// choices splits at each bar that is outside brackets.
func choices(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '|' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// Named tells whether the shape refers to a schema.
func (s shape) Named() bool {
	return s.Kind != "" && unicode.IsUpper(rune(s.Kind[0])) && word.FindString(s.Kind) == s.Kind
}

// schema is the shape as JSON Schema.
func (s *shape) schema(about string) object {
	out := object{}
	switch s.Kind {
	case listKind:
		out = object{"type": "array", "items": s.Of[0].schema("")}
	case mapKind:
		out = object{"type": "object", "additionalProperties": s.Of[0].schema("")}
	case enumKind:
		out = object{"type": "string", "enum": s.Values}
	case unionKind:
		out = s.union()
	case objectKind:
		out = s.object()
	default:
		maps.Copy(out, scalars[s.Kind])
		if s.Named() {
			out["$ref"] = "#/components/schemas/" + s.Kind
		}
	}
	if about != "" {
		out["description"] = about
	}
	return out
}

// union gives a scalar that may be null two types, of which generators make simpler code.
func (s *shape) union() object {
	if first := scalars[s.Of[0].Kind]; len(s.Of) == 2 && s.Of[1].Kind == "null" && first != nil {
		out := s.Of[0].schema("")
		out["type"] = []any{first["type"], "null"}
		return out
	}
	var schemas []object
	for _, choice := range s.Of {
		schemas = append(schemas, choice.schema(""))
	}
	return object{"anyOf": schemas}
}

func (s *shape) object() object {
	properties, required := object{}, []string{}
	for _, f := range s.Fields {
		if properties[f.Name()] = f.Value.schema(f.About); !f.Optional() {
			required = append(required, f.Name())
		}
	}
	out := object{"type": "object", "properties": properties}
	if len(required) > 0 {
		out["required"] = required
	}
	return out
}

package openapi

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// entry is a pair of a mapping, with the comment on its line.
type entry[T any] struct {
	Key, About string
	Value      T
}

// ordered is a mapping that keeps its order and its comments.
type ordered[T any] []entry[T]

func (o *ordered[T]) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return fmt.Errorf("line %d: a mapping is needed", node.Line)
	}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		if key.Value == "<<" {
			var merged ordered[T]
			if err := value.Decode(&merged); err != nil {
				return err
			}
			*o = append(*o, merged...)
			continue
		}
		if value.Tag == "!!null" {
			return fmt.Errorf("line %d: %s has no value; write the type null in quotes", key.Line, key.Value)
		}
		e := entry[T]{Key: key.Value, About: strings.TrimPrefix(cmp.Or(value.LineComment, key.LineComment), "# ")}
		if err := value.Decode(&e.Value); err != nil {
			return err
		}
		if o.has(e.Key) {
			return fmt.Errorf("line %d: %s is there twice", key.Line, e.Key)
		}
		*o = append(*o, e)
	}
	return nil
}

func (o ordered[T]) index(key string) int {
	return slices.IndexFunc(o, func(e entry[T]) bool { return e.Key == key })
}

func (o ordered[T]) has(key string) bool { return o.index(key) >= 0 }

// Name is the key without its mark.
func (e entry[T]) Name() string { return strings.TrimSuffix(e.Key, "?") }

// Optional tells whether the field may be absent.
func (e entry[T]) Optional() bool { return strings.HasSuffix(e.Key, "?") }

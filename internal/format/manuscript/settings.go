package manuscript

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// settings are YAML or TOML, with keys in lower case and every scalar as it was typed.
type settings map[string]any

func readYAML(text string) (settings, error) {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(text), &root); err != nil || len(root.Content) == 0 {
		return settings{}, err
	}
	if list := root.Content[0]; list.Kind == yaml.SequenceNode { // as an early Jupyter Book has its contents
		return settings{"chapters": fromYAML(list)}, nil
	}
	return mapOf(fromYAML(root.Content[0])), nil
}

func (c *conversion) parseYAML(file, text string) settings {
	s, err := readYAML(text)
	if err != nil {
		c.invalid("%s: %s", file, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	return s
}

// looseYAML reads the options of a block, which need not be YAML.
func looseYAML(text string) settings {
	s, _ := readYAML(text)
	return s
}

// settingsIn reads the first of some files in the project's folder.
func (c *conversion) settingsIn(names ...string) (string, settings) {
	file := c.inRoot("", names...)
	if file == nil {
		return "", settings{}
	}
	return file.Path, c.parseYAML(file.Path, c.text(file))
}

func fromYAML(n *yaml.Node) any {
	switch n.Kind {
	case yaml.MappingNode:
		values := map[string]any{}
		for pair := range slices.Chunk(n.Content, 2) {
			values[pair[0].Value] = fromYAML(pair[1])
		}
		return values
	case yaml.SequenceNode:
		values := []any{}
		for _, inner := range n.Content {
			values = append(values, fromYAML(inner))
		}
		return values
	case yaml.AliasNode: // of a scalar only, as nested ones multiply
		return n.Alias.Value
	}
	if n.Tag == "!!null" {
		return ""
	}
	return n.Value
}

func mapOf(value any) settings {
	values, _ := value.(map[string]any)
	lowered := settings{}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		lowered[strings.ToLower(key)] = values[key]
	}
	return lowered
}

func listOf(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}

// textsOf reads a text or a list of them. Of a table it takes what names it.
func textsOf(value any) (texts []string) {
	for _, entry := range listOf(value) {
		text, ok := entry.(string)
		if table := mapOf(entry); !ok && len(table) > 0 {
			text = cmp.Or(table.text("license-uri", "url-license", "license", "name", "literal", "text", "title", "content", "statement", "url"),
				table.text("given")+" "+table.text("family"))
		}
		if text = strings.TrimSpace(text); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// text is the first value that one of the keys has.
func (s settings) text(keys ...string) string {
	for _, key := range keys {
		if texts := textsOf(s[key]); len(texts) > 0 {
			return texts[0]
		}
	}
	return ""
}

package markup

import (
	"regexp"
	"strings"
)

// Names is a set of element or attribute names.
type Names map[string]bool

// NewNames makes a set of the words in list.
func NewNames(list string) Names {
	names := Names{}
	for name := range strings.FieldsSeq(list) {
		names[name] = true
	}
	return names
}

// ByName expands a table whose keys are lists of names to one entry for each name.
func ByName[T any](table map[string]string, parse func(string) T) map[string]T {
	expanded := map[string]T{}
	for names, value := range table {
		parsed := parse(value)
		for name := range strings.FieldsSeq(names) {
			expanded[name] = parsed
		}
	}
	return expanded
}

// NamesByName is ByName for lists of names.
func NamesByName(table map[string]string) map[string]Names { return ByName(table, NewNames) }

// PatternsByName is ByName for patterns that must match a whole value.
func PatternsByName(table map[string]string) map[string]*regexp.Regexp {
	return ByName(table, func(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(` + pattern + `)$`) })
}

package servertest

import (
	"regexp"
	"slices"
	"strings"
)

// Filling gives the values of a variable in the patterns that match Below.
type Filling struct {
	Below, Variable string
	Values          []string
}

var routeVariable = regexp.MustCompile(`\{(\w+)(?::(?:[^{}]|\{[^{}]*\})*)?\}`)

// Fill lists the addresses of a route's pattern; none if a variable has no
// values. fillings are searched in order, and one for the variable "" fits any.
func Fill(pattern string, fillings []Filling) []string {
	paths := []string{pattern}
	for _, v := range routeVariable.FindAllStringSubmatch(pattern, -1) {
		i := slices.IndexFunc(fillings, func(f Filling) bool {
			return (f.Variable == v[1] || f.Variable == "") && regexp.MustCompile(f.Below).MatchString(pattern)
		})
		if i < 0 {
			return nil
		}
		var filled []string
		for _, path := range paths {
			for _, value := range fillings[i].Values {
				filled = append(filled, strings.Replace(path, v[0], value, 1))
			}
		}
		paths = filled
	}
	return paths
}

// Filled makes a Filling.
func Filled(below, variable string, values []string) Filling { return Filling{below, variable, values} }

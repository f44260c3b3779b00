package manual_test

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/require"
)

// operation is a method at a path, as /openapi.json describes it.
type operation struct {
	*openapi3.Operation
	method, path string
	matcher      *regexp.Regexp
}

func (o operation) String() string { return o.method + " " + o.path }

func (o operation) aliasOf() string {
	id, _ := o.Extensions["x-alias-of"].(string)
	return id
}

var variable = regexp.MustCompile(`\{(\w+)(?::(?:[^{}]|\{[^{}]*\})*)?\}`)

// fill makes an address, with made-up values for the variables that are not given.
func (o operation) fill(values map[string]string) string {
	usual := map[string]string{"qname": "bdr:P1", "scans": "bdr:W1", "version": "v1.1", "part": "canvas", "rest": "latest"}
	return variable.ReplaceAllStringFunc(o.path, func(v string) string {
		name := strings.Trim(v, "{}")
		return cmp.Or(values[name], usual[name], "1")
	})
}

// operationsOf puts the paths with the most fixed text first, as that is how requests match.
func operationsOf(t *testing.T, description string) (all []operation) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(description))
	require.NoError(t, err)
	for path, item := range doc.Paths.Map() {
		pattern := variable.ReplaceAllString(strings.ReplaceAll(path, ".", `\.`), `(?P<$1>[^/]+)`)
		for method, o := range item.Operations() {
			o.Security = cmp.Or(o.Security, &doc.Security)
			all = append(all, operation{o, method, path, regexp.MustCompile("^" + pattern + "$")})
		}
	}
	fixed := func(o operation) int { return len(variable.ReplaceAllString(o.path, "")) }
	slices.SortFunc(all, func(a, b operation) int { return cmp.Or(fixed(b)-fixed(a), cmp.Compare(a.String(), b.String())) })
	return all
}

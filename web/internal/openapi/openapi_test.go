package openapi

import (
	"encoding/json"
	"regexp"
	"testing"
	"testing/fstest"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheDocumentIsValidOpenAPI(t *testing.T) {
	apis, err := described()
	require.NoError(t, err)
	doc, err := document(apis)
	require.NoError(t, err)
	encoded, err := json.Marshal(doc)
	require.NoError(t, err)
	loaded, err := openapi3.NewLoader().LoadFromData(encoded)
	require.NoError(t, err)
	require.NoError(t, loaded.Validate(t.Context()))

	for name := range loaded.Components.Schemas {
		assert.True(t, regexp.MustCompile(`"#/components/schemas/`+name+`"`).Match(encoded), "nothing refers to the schema %s", name)
	}
	for path, item := range loaded.Paths.Map() {
		for method, o := range item.Operations() {
			assert.NotEmpty(t, o.Summary, "%s %s", method, path)
			assert.Greater(t, o.Responses.Len(), 1, "%s %s has no reply", method, path)
		}
	}
}

func read(source string) ([]*api, error) {
	return readAPIs(fstest.MapFS{"apis/a.yaml": {Data: []byte(source)}})
}

func TestTheNotationBecomesJSONSchema(t *testing.T) {
	apis, err := read(`
shared: [&id {id: uuid}]
schemas:
  Tree: # A node.
    <<: *id
    label: string|null # Its name.
    kind?: enum(oak|silver birch)
    parent: Tree|null
    rows: [{cells: map(list(integer))}]
`)
	require.NoError(t, err)
	tree := apis[0].Schemas[0]
	encoded, err := json.Marshal(tree.Value.schema(tree.About))
	require.NoError(t, err)
	require.JSONEq(t, `{"type": "object", "description": "A node.", "required": ["id", "label", "parent", "rows"], "properties": {
		"id": {"type": "string", "format": "uuid"},
		"label": {"type": ["string", "null"], "description": "Its name."},
		"kind": {"type": "string", "enum": ["oak", "silver birch"]},
		"parent": {"anyOf": [{"$ref": "#/components/schemas/Tree"}, {"type": "null"}]},
		"rows": {"type": "array", "items": {"type": "object", "required": ["cells"], "properties": {
			"cells": {"type": "object", "additionalProperties": {"type": "array", "items": {"type": "integer"}}}}}}}}`, string(encoded))
}

func TestAMistakeInTheSourceIsNamedWithItsPlace(t *testing.T) {
	for source, problem := range map[string]string{
		"schemas:\n  A: {b: list(strng)}":           `apis/a.yaml: line 2: "strng" is no type`,
		"schemas:\n  A:\n    b:":                    `line 3: b has no value`,
		"schemas:\n  A: string\n  A: number":        "line 3: A is there twice",
		"operations:\n  GET /a: {sumary: A}":        `line 2: an operation has no "sumary"`,
		"operations:\n  GET /a/{b}: A":              `GET /a/{b}: no variable "b" is described`,
		"operations:\n  GET /a:\n    errors: [418]": "GET /a: the error 418 is none of",
	} {
		_, err := read(source)
		assert.ErrorContains(t, err, problem)
	}
}

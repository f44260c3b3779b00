package openapi

import (
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/http/httpkit"
)

func TestEachFileIsValidOnItsOwn(t *testing.T) {
	names, err := fs.Glob(files, "apis/*")
	require.NoError(t, err)
	require.Len(t, names, len(apis)+1, "each file but common.yaml must be listed in apis")
	for _, name := range names {
		loader := openapi3.NewLoader()
		loader.IsExternalRefsAllowed = true
		doc, err := loader.LoadFromFile(name)
		require.NoError(t, err, name)
		assert.NoError(t, doc.Validate(t.Context()), name)
	}
}

func TestTheMergedDocumentIsValid(t *testing.T) {
	encoded, err := Document()
	require.NoError(t, err)
	doc, err := openapi3.NewLoader().LoadFromData(encoded)
	require.NoError(t, err)
	require.NoError(t, doc.Validate(t.Context()))

	assert.Equal(t, httpkit.SessionCookie, doc.Components.SecuritySchemes["session"].Value.Name)
	for name := range doc.Components.Schemas {
		assert.True(t, strings.Contains(string(encoded), `"#/components/schemas/`+name+`"`), "nothing refers to the schema %s", name)
	}
	for path, item := range doc.Paths.Map() {
		for method, o := range item.Operations() {
			assert.NotEmpty(t, o.Summary, "%s %s", method, path)
			assert.Greater(t, o.Responses.Len(), 1, "%s %s has no reply", method, path)
		}
	}
}

func TestMerge(t *testing.T) {
	files := fstest.MapFS{
		"apis/common.yaml": {Data: []byte(`{tags: [], components: {responses: {Gone: {description: Gone}}}}`)},
		"apis/trees.yaml": {Data: []byte(`
tags: [{name: Trees}]
paths:
  /z: {get: &z {operationId: z, responses: {"410": {$ref: "common.yaml#/components/responses/Gone"}}}}
  /a: {get: {<<: *z, operationId: a}}
components: {schemas: {Oak: {maxLength: 3}}}`)},
	}
	merged, err := merge(files, []string{"trees"})
	require.NoError(t, err)
	const responses = `"responses":{"410":{"$ref":"#/components/responses/Gone"}}`
	assert.Equal(t, `{"tags":[{"name":"Trees","x-schemas":["Oak"]}],`+
		`"components":{"responses":{"Gone":{"description":"Gone"}},"parameters":{},"schemas":{"Oak":{"maxLength":3}}},`+
		`"paths":{"/z":{"get":{"operationId":"z",`+responses+`}},"/a":{"get":{"operationId":"a",`+responses+`}}}}`, string(merged))

	_, err = merge(files, []string{"trees", "trees"})
	assert.ErrorContains(t, err, `"/z" already defined`)
}

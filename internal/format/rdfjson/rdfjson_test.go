package rdfjson_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/format/rdfjson"
	"pressmark/internal/testkit/rdftest"
)

func TestWrite(t *testing.T) {
	assert.JSONEq(t, `{
		"http://example.org/s": {"http://example.org/p": [
			{"type": "uri", "value": "http://example.org/o"},
			{"type": "bnode", "value": "_:b1"},
			{"type": "literal", "value": "1", "datatype": "http://www.w3.org/2001/XMLSchema#integer"},
			{"type": "literal", "value": "ka", "lang": "bo-x-ewts"}]},
		"_:b1": {"http://example.org/q": [{"type": "literal", "value": "en"}]}
	}`, string(rdfjson.Write(rdftest.Parse(t, `:s :p :o, [ :q "en" ], 1, "ka"@bo-x-ewts .`))))
}

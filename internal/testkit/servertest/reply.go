package servertest

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// Reply is a response with its body read.
type Reply struct {
	Status int
	Header http.Header
	Body   string

	request string
	t       testing.TB
}

// Is requires a status.
func (r Reply) Is(status int) Reply {
	r.t.Helper()
	require.Equal(r.t, status, r.Status, "%s: %.2000s", r.request, r.Body)
	return r
}

// Has requires each text in the body.
func (r Reply) Has(texts ...string) Reply {
	r.t.Helper()
	for _, text := range texts {
		require.True(r.t, strings.Contains(r.Body, text), "%s lacks %q: %.3000s", r.request, text, r.Body)
	}
	return r
}

// Lacks requires that no text is in the body.
func (r Reply) Lacks(texts ...string) Reply {
	r.t.Helper()
	for _, text := range texts {
		require.False(r.t, strings.Contains(r.Body, text), "%s has %q: %.3000s", r.request, text, r.Body)
	}
	return r
}

// Sends requires a header's value.
func (r Reply) Sends(header, value string) Reply {
	r.t.Helper()
	require.Equal(r.t, value, r.Header.Get(header), "%s: header %s", r.request, header)
	return r
}

// At is the JSON at a gjson path, such as "tree.contents.0.id".
func (r Reply) At(path string) gjson.Result { return gjson.Get(r.Body, path) }

// Str is the value at a path, which must exist, as text.
func (r Reply) Str(path string) string {
	r.t.Helper()
	require.True(r.t, r.At(path).Exists(), "%s has no %s: %.2000s", r.request, path, r.Body)
	return r.At(path).String()
}

// Strs is the list at a path, as text.
func (r Reply) Strs(path string) []string {
	texts := []string{}
	for _, item := range r.At(path).Array() {
		texts = append(texts, item.String())
	}
	return texts
}

// Field requires the value at a path. nil stands for null.
func (r Reply) Field(path string, want any) Reply {
	r.t.Helper()
	r.Str(path)
	encoded, err := json.Marshal(want)
	require.NoError(r.t, err)
	require.JSONEq(r.t, string(encoded), r.At(path).Raw, "%s: field %s of %.2000s", r.request, path, r.Body)
	return r
}

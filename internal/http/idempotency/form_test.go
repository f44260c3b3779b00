package idempotency

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFormsKeyIsTakenFromItsBody(t *testing.T) {
	const key, query, multipart = "ABCDEFGHIJKLMNOPQRSTUV.w-x_y", "application/x-www-form-urlencoded", "multipart/form-data; boundary=b"
	part := func(boundary, name, value string) string {
		return "--" + boundary + "\r\nContent-Disposition: form-data; name=\"" + name + "\"\r\n\r\n" + value + "\r\n"
	}
	own, file, quoting := part("b", FormField, key), part("b", "file", strings.Repeat("x", 9000)), part("b", "file", "\r\n"+part("other", FormField, key))
	for _, c := range []struct{ mediaType, body, key, rest string }{
		{query, "form-key=" + key + "&a=1", key, "a=1"},
		{query, "pressed=yes&form-key=" + key + "&a=1", key, "pressed=yes&a=1"},
		{query, "my-form-key=" + key, "", "my-form-key=" + key},
		{"text/css", "form-key=" + key, "", "form-key=" + key},
		{multipart, own + file, key, file},
		{multipart, part("b", "pressed", "yes") + own + file, key, part("b", "pressed", "yes") + file},
		{multipart, quoting, "", quoting},
	} {
		r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(c.body))
		r.Header.Set("Content-Type", c.mediaType)
		takeFormKey(r)
		rest, err := io.ReadAll(r.Body)
		require.NoError(t, err)
		assert.Equal(t, c.key, FormKey(r), "%.200s", c.body)
		assert.Equal(t, c.rest, string(rest))
	}
}

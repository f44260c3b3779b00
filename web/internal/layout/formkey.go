package layout

import (
	"bytes"
	"regexp"

	"pressmark/internal/http/idempotency"
)

// postedForm finds only the templates' own tags, since they escape all other text.
var postedForm = regexp.MustCompile(`<form\b[^>]*\bmethod="post"[^>]*>`)

// withFormKey gives the key to each form that the page has below the site's header.
func withFormKey(page []byte, key string) []byte {
	start := max(0, bytes.Index(page, []byte("<main")))
	if !bytes.Contains(page[start:], []byte(`method="post"`)) {
		return page
	}
	field := `<input type="hidden" name="` + idempotency.FormField + `" value="` + key + `">`
	return append(page[:start:start], postedForm.ReplaceAll(page[start:], []byte("${0}"+field))...)
}

package release_test

import (
	"net/http"
	"regexp"
	"strings"
	"time"

	"pressmark/internal/testkit/servertest"
)

// replies are keyed by a description of their request.
type replies map[string]servertest.Reply

// mask leaves out what differs between two runs of one binary.
func mask(r servertest.Reply, hide func(string) string) servertest.Reply {
	masked := servertest.Reply{Status: r.Status, Header: http.Header{}, Body: hide(r.Body)}
	for name, values := range r.Header {
		masked.Header.Set(name, hide(strings.Join(values, ", ")))
	}
	for _, name := range []string{"Date", "Content-Length", "X-Request-Id"} {
		masked.Header.Del(name)
	}
	if masked.Body != r.Body {
		masked.Header.Del("Etag")
		masked.Header.Del("Last-Modified")
	}
	return masked
}

var (
	signature = regexp.MustCompile(`(?i)(expires|signature|nonce|form-key" value)(="?|-)[\w%.-]+`)
	timestamp = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:00)|\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d (GMT|\+0000)`)
)

// maskSignatures hides signed links, the keys of forms and the nonces of the release's scripts.
func maskSignatures(text string) string { return signature.ReplaceAllString(text, "$1=") }

// maskTimes hides the times in the month from since on.
func maskTimes(text string, since time.Time) string {
	return timestamp.ReplaceAllStringFunc(text, func(found string) string {
		for _, layout := range []string{time.RFC3339, time.RFC1123, time.RFC1123Z} {
			if at, err := time.Parse(layout, found); err == nil && !at.Before(since) && at.Before(since.AddDate(0, 1, 0)) {
				return "NOW"
			}
		}
		return found
	})
}

var (
	// randomID matches a uuid, a revision of a record, and an id that the catalogue gives to a node.
	randomID = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\b[0-9a-f]{40}\b|(LG|_)[0-9A-Z_]{6,}\b`)
	// randomField matches the secrets that a write hands out, and the short form of a uuid.
	randomField = regexp.MustCompile(`"(key|access_token|refresh_token|password_link|shortId|short_id)":\s*"[^"]+"|(pressmark_session)=[^;]+`)
	// newExport matches the hash and the size of an export, which holds its date and its ids.
	newExport = regexp.MustCompile(`(edition=)\w+|("filesize":\s*"?)\d+`)
	// newMapping matches the members of a mapping, whose keys are all the same once masked.
	newMapping = regexp.MustCompile(`"NEW":\s*"NEW@[\d.]+"`)
)

// maskNewIDs hides secrets, and the random ids that are not known from before.
func maskNewIDs(text string, known map[string]bool) string {
	text = newExport.ReplaceAllString(randomField.ReplaceAllString(text, `"$1$2":"RANDOM"`), "${1}${2}0")
	text = randomID.ReplaceAllStringFunc(text, func(id string) string {
		if known[id] {
			return id
		}
		return "NEW"
	})
	return newMapping.ReplaceAllString(text, `"NEW":"NEW"`)
}

func (all replies) ids() map[string]bool {
	ids := map[string]bool{}
	for _, r := range all {
		for _, id := range randomID.FindAllString(r.Body, -1) {
			ids[id] = true
		}
	}
	return ids
}

package intake

import (
	"fmt"
	"strings"

	"pressmark/domain/content"
	"pressmark/domain/ident"
)

// warnOfLostEdits names what was edited here, and is about to be replaced by a file.
// A person is asked first. A program goes ahead, as the edits stay in their version.
func (r *reading) warnOfLostEdits() {
	const listed = 5
	var lost []string
	for _, work := range r.submission.Works {
		if !r.claims[work.UUID].Edited {
			continue
		}
		switch head := r.readable(ident.Ident{UUID: work.UUID}); {
		case head == nil:
		case work.Kind == content.Page && head.Body != work.Body:
			lost = append(lost, "the page “"+head.Metadata.Title+"”")
		case work.Kind == content.Book && (work.Fingerprint == "" || work.Fingerprint != head.Fingerprint):
			lost = append(lost, "the contents of “"+head.Metadata.Title+"”")
		}
	}
	if len(lost) == 0 || len(r.submission.Problems) > 0 {
		return
	}
	if len(lost) > listed {
		lost = append(lost[:listed], fmt.Sprintf("and %d more", len(lost)-listed))
	}
	what := strings.Join(lost, ", ")
	if r.opts.Interactive {
		r.fail(Draft{r}.Ask(Question{
			Text: "This upload would overwrite edits that were made here: " + what + ". To keep them, make them in your own files first.",
			Yes:  "Overwrite the edits",
		}))
	}
	r.warn(r.name, "it overwrites edits that were made here: %s. They remain in the version before it", what)
}

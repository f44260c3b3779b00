package imagery

import (
	"encoding/json"

	"pressmark/domain/content"
	"pressmark/domain/library"
	"pressmark/domain/periodical"
)

// OCRJob is the kind of job that reads scans. Its key is a version of a work, or the id of a W.
const OCRJob = "ocr"

// OCR says how far the pages of a version that came without text have been read.
type OCR struct {
	Read  int `json:"read"`
	Pages int `json:"pages"`
}

// OCROf is zero for a work that has no such pages.
func OCROf(work content.Work) (progress OCR) {
	switch work.Kind {
	case content.Issue:
		var detail periodical.Detail
		_ = json.Unmarshal(work.Detail, &detail) // intake wrote it, so it is valid
		for _, page := range detail.Pages {
			if page.MachineRead {
				progress.Read++
			}
		}
		progress.Pages = progress.Read + detail.Unread
	case content.Item:
		detail, _ := library.DetailOf(work)
		progress = OCR{detail.MachineRead, detail.MachineRead + detail.Unread}
	}
	return progress
}

// Done reports whether no page is left.
func (o OCR) Done() bool { return o.Read >= o.Pages }

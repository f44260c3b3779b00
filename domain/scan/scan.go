// Package scan holds the page images of the catalogue's scanned volumes. What
// is uploaded is shown once the volume's next sync is notified.
package scan

import (
	"fmt"
	"strings"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/record"
)

// Model names the read model of scans.
const Model = "scans"

const streamPrefix = "scans-"

// Stream holds the uploads for one image instance (a W).
func Stream(scans record.ID) string { return streamPrefix + string(scans) }

// OfStream is the inverse of Stream.
func OfStream(stream string) record.ID { return record.ID(strings.TrimPrefix(stream, streamPrefix)) }

// Events lists the event types of scans.
var Events = event.NewCatalog("scan", PageUploaded{}, PageRemoved{}, TextAdded{})

// Page is an image, with its size after any rotation.
type Page struct {
	File   content.Resource `json:"file"`
	Width  int              `json:"width"`
	Height int              `json:"height"`
}

// PageUploaded records a page, which replaces any of the same file name.
type PageUploaded struct {
	Volume record.ID `json:"volume"`
	Page   Page      `json:"page"`
}

// PageRemoved records that a volume no longer has a file.
type PageRemoved struct {
	Volume   record.ID `json:"volume"`
	Filename string    `json:"filename"`
}

// TextAdded records the text of a page, in ALTO, PAGE XML or hOCR.
type TextAdded struct {
	Volume record.ID `json:"volume"`
	// Page is the stem of the scan's name, and the text is shown after the next sync. If this
	// site's OCR made it, Page is the scan's SHA-1, and it is shown at once.
	Page        string `json:"page"`
	MachineRead bool   `json:"machine_read,omitempty"`
	// File is zero if OCR found nothing. Index is the page's place in it.
	File     content.Resource `json:"file,omitzero"`
	Index    int              `json:"index,omitempty"`
	Language string           `json:"language,omitempty"`
}

func (TextAdded) EventType() string    { return "scan.TextAdded.v1" }
func (PageUploaded) EventType() string { return "scan.PageUploaded.v1" }
func (PageRemoved) EventType() string  { return "scan.PageRemoved.v1" }

// Disagreement describes a page total that is not the number of files. A volume
// with no files here keeps its images elsewhere, and cannot disagree.
func Disagreement(volume record.ID, total, files int) (problem string, found bool) {
	if files == 0 || files == total {
		return "", false
	}
	return fmt.Sprintf("%s is said to have %d pages, and %d files were uploaded.", volume.QName(), total, files), true
}

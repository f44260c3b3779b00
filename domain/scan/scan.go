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
var Events = event.NewCatalog("scan", PageUploaded{}, PageRemoved{})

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

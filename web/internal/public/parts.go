package public

import (
	"hash/crc32"
	"html/template"
)

// link may count what it leads to, and be the current one of a list.
type link struct {
	URL, Label string
	Count      int
	Current    bool
}

// card is a work on a shelf.
type card struct{ URL, Title, Byline, Cover, Language string }

// Hue colours the cover of a work that has none.
func (c card) Hue() uint32 { return crc32.ChecksumIEEE([]byte(c.Title)) % 360 }

func resource(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return "/resources/" + sha1
}

// thumbnail uses version 2 of the Image API, which also takes a scan smaller than the box.
func thumbnail(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return "/iiif/image/2/" + sha1 + "/full/!300,400/0/default.jpg"
}

// hit holds markup that was escaped or cleaned.
type hit struct {
	URL, Place     string
	Title, Snippet template.HTML
}

// entry is a line of a table of contents.
type entry struct {
	Title         template.HTML
	URL           string
	Current, Open bool
	Entries       []entry
}

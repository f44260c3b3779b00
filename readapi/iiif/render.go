package iiif

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/format/markup"
)

const (
	contentsID, contentsLabel = "toc", "Table of Contents"
	thumbnailWidth            = 200
	jpeg                      = "image/jpeg"
)

// object is a JSON object.
type object map[string]any

// with adds the fields that have a value.
func (o object) with(fields object) object {
	maps.Copy(o, fields)
	for name, value := range fields {
		inner, isObject := value.(object)
		list, isList := value.([]object)
		if value == "" || isObject && inner == nil || isList && len(list) == 0 {
			delete(o, name)
		}
	}
	return o
}

// find looks for a part by its id, where it stands in full before any reference to it.
func (o object) find(idKey, id string) object {
	if o[idKey] == id {
		return o
	}
	for _, name := range []string{"sequences", "canvases", "images", "items", "structures"} {
		parts, _ := o[name].([]object)
		for _, part := range parts {
			if found := part.find(idKey, id); found != nil {
				return found
			}
		}
	}
	return nil
}

// asText keeps viewers from reading a value as HTML, by giving them the HTML of the text.
func asText(value string) string {
	if strings.Contains(value, "<") {
		return "<span>" + markup.Escape(value) + "</span>"
	}
	return value
}

// fields adds the licence, which a field of its own can hold only as an address.
func (a About) fields() []Field {
	fields := append(slices.Clone(a.Metadata), Field{"rights", cmp.Or(a.Rights.Name, a.Rights.URL)})
	return slices.DeleteFunc(fields, func(f Field) bool { return f.Value == "" })
}

func navDate(day string) string {
	if day == "" {
		return ""
	}
	return day + "T00:00:00Z"
}

func (m Manifest) layout() (direction, binding string) {
	direction, binding = "left-to-right", "paged"
	if m.RightToLeft {
		direction = "right-to-left"
	}
	if m.Unbound {
		binding = "individuals"
	}
	return direction, binding
}

// page is a canvas in its place.
type page struct {
	Canvas
	number string
}

func (m Manifest) pages() []page {
	pages := make([]page, len(m.Canvases))
	for i, canvas := range m.Canvases {
		number := strconv.Itoa(i + 1)
		canvas.Label = cmp.Or(canvas.Label, number)
		pages[i] = page{canvas, number}
	}
	return pages
}

// cover is the first page that has a scan.
func (m Manifest) cover() (Canvas, bool) {
	i := slices.IndexFunc(m.Canvases, func(c Canvas) bool { return c.Image != "" })
	if i < 0 {
		return Canvas{}, false
	}
	return m.Canvases[i], true
}

func thumbnailSize(c Canvas) string { return fmt.Sprintf("%d,", min(c.Size.X, thumbnailWidth)) }

func (l links) pictureURL(c Canvas, size string) string {
	return l.imageURL(c.Image) + "/full/" + size + "/0/default.jpg"
}

func (l links) canvasURL(id string, number int) string {
	return l.url(id, "canvas", strconv.Itoa(number))
}

// reachable drops the canvases that the manifest lacks, and the ranges that are then empty.
func reachable(ranges []Range, canvases int) (kept []Range) {
	for _, r := range ranges {
		r.Canvases = slices.DeleteFunc(slices.Clone(r.Canvases), func(number int) bool { return number < 1 || number > canvases })
		if r.ID == contentsID {
			r.ID += "~"
		}
		if r.Ranges = reachable(r.Ranges, canvases); len(r.Canvases)+len(r.Ranges) > 0 {
			kept = append(kept, r)
		}
	}
	return kept
}

// contents is the range that holds all others; none if there are none.
func (m Manifest) contents() []Range {
	if len(m.Ranges) == 0 {
		return nil
	}
	return []Range{{ID: contentsID, Label: contentsLabel, Ranges: m.Ranges}}
}

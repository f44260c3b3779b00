package periodicals

import (
	"cmp"
	"image"
	"math"
	"slices"

	"pressmark/domain/periodical"
	"pressmark/internal/format/tei"
)

// Page is a page as a viewer shows it.
type Page struct {
	Scan   string          `json:"scan,omitempty"` // a SHA-1
	Size   image.Point     `json:"size"`           // in pixels; never zero
	Extent image.Rectangle `json:"extent,omitzero"`
}

// blankPage is the size of a page of which nothing is known.
var blankPage = image.Pt(2400, 3200)

// layOut sizes a page without a scan like the first scan, or else like
// its surface. An issue that lists no pages has as many as its text speaks of.
func layOut(scanned []periodical.Page, surfaces []tei.Surface, spokenOf int) []Page {
	var usual image.Point
	if i := slices.IndexFunc(scanned, func(p periodical.Page) bool { return p.Scan != "" }); i >= 0 {
		usual = image.Pt(scanned[i].Width, scanned[i].Height)
	}
	pages := make([]Page, cmp.Or(len(scanned), spokenOf, 1))
	for i := range pages {
		page := &pages[i]
		if i < len(scanned) {
			page.Scan, page.Size = scanned[i].Scan, image.Pt(scanned[i].Width, scanned[i].Height)
		}
		if i < len(surfaces) && !surfaces[i].Extent.Empty() {
			page.Extent = surfaces[i].Extent
		}
		page.Size = cmp.Or(page.Size, usual, page.Extent.Size(), blankPage)
	}
	return pages
}

func lastPage(constituents []tei.Constituent, texts map[int]tei.PageText) (last int) {
	for _, c := range constituents {
		for _, run := range c.Pages {
			last = max(last, run[1])
		}
	}
	for page := range texts {
		last = max(last, page)
	}
	return last
}

// pixels scales a zone to the page. A surface that states no extent is taken
// to be measured in pixels. The result is empty if the zone is off the page.
func (p Page) pixels(zone image.Rectangle) image.Rectangle {
	whole := image.Rectangle{Max: p.Size}
	extent := cmp.Or(p.Extent, whole)
	scale := func(v image.Point) image.Point {
		along := func(units, pixels, of int) int {
			return int(math.Round(float64(units) * float64(pixels) / float64(of)))
		}
		return image.Pt(along(v.X, p.Size.X, extent.Dx()), along(v.Y, p.Size.Y, extent.Dy()))
	}
	corner := scale(zone.Min.Sub(extent.Min))
	return image.Rectangle{Min: corner, Max: corner.Add(scale(zone.Size()))}.Intersect(whole)
}

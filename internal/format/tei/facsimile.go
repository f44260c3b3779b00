package tei

import (
	"cmp"
	"image"
	"math"
	"regexp"
	"strconv"
	"strings"

	"pressmark/internal/format/xmltree"
)

// Surface is a page of an issue.
type Surface struct {
	// Graphic names the scan. It is to be matched, never opened.
	Graphic string
	// Label is the number that is printed on it.
	Label string
	// Extent is the page in the units of its zones, which are not pixels. It is
	// empty if the file gives none.
	Extent image.Rectangle
}

// Surfaces lists the pages in order.
func (d Document) Surfaces() (surfaces []Surface) {
	for _, n := range d.surfaceElements() {
		surfaces = append(surfaces, Surface{Graphic: attr(first(append(all(n, "graphic"), n)), "url"), Label: attr(n, "n"), Extent: boxOf(n)})
	}
	return surfaces
}

// surfaceElements takes a graphic that stands alone for a surface.
func (d Document) surfaceElements() (found []*xmltree.Node) {
	var walk func(parent *xmltree.Node)
	walk = func(parent *xmltree.Node) {
		for n := range parent.Children() {
			if n.Is(Namespace, "surface") || n.Is(Namespace, "graphic") {
				found = append(found, n)
			} else if n.Is(Namespace, "surfaceGrp") || n.Is(Namespace, "facsimile") {
				walk(n)
			}
		}
	}
	walk(d.Root)
	return found
}

func boxOf(n *xmltree.Node) image.Rectangle {
	const farthest = 1 << 30
	at := func(name string) int {
		if value, err := strconv.ParseFloat(attr(n, name), 64); err == nil && math.Abs(value) < farthest {
			return int(math.Round(value))
		}
		return 0
	}
	return image.Rect(at("ulx"), at("uly"), at("lrx"), at("lry"))
}

// facsimile finds surfaces and zones by their ids.
type facsimile map[string]place

type place struct {
	page int
	zone *xmltree.Node // nil for a whole surface
}

func (d Document) facsimile() facsimile {
	f := facsimile{}
	for i, surface := range d.surfaceElements() {
		f[idOf(surface)] = place{page: i + 1}
		for n := range surface.Descendants() {
			at := place{page: i + 1}
			if n.Is(Namespace, "zone") {
				at.zone = n
			}
			f[idOf(n)] = at
		}
	}
	delete(f, "")
	return f
}

var scanInID = regexp.MustCompile(`^P(\d{1,4})(_|$)`)

// placeOf follows an element's facs. In a file without zones that leads
// nowhere, but the "P3" of "P3_TL00002" still tells the scan. Page 0 is none.
func (f facsimile) placeOf(n *xmltree.Node) place {
	id := pointer(n, "facs")
	found := f[id]
	if found.page == 0 && strings.HasPrefix(id, "P") {
		if match := scanInID.FindStringSubmatch(id); match != nil {
			found.page, _ = strconv.Atoi(match[1])
		}
	}
	return found
}

// pagesOf lists the pages that anything in the divs points to.
func (f facsimile) pagesOf(divs []*xmltree.Node) (runs []Run) {
	last := 0
	note := func(n *xmltree.Node) {
		if page := cmp.Or(f.placeOf(n).page, last); page != last {
			last, runs = page, append(runs, Run{page, page})
		}
	}
	for _, div := range divs {
		note(div)
		for n := range div.Descendants() {
			note(n)
		}
	}
	return runs
}

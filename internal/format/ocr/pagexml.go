package ocr

import (
	"cmp"
	"image"
	"iter"
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

func readPageXML(root *node) []Page {
	page := root.Child(xmltree.Named("Page"))
	if page == nil {
		return nil
	}
	b := newBuilder(page.Attr("imageFilename"), image.Pt(number(page.Attr("imageWidth"), 1), number(page.Attr("imageHeight"), 1)))
	byID := map[string]*node{}
	for n := range page.Descendants() {
		byID[n.Attr("id")] = n
	}
	done := map[*node]bool{nil: true}
	for _, id := range readingOrder(page.Child(xmltree.Named("ReadingOrder"))) {
		b.readRegion(byID[id], done)
	}
	b.readRegion(page, done)
	return []Page{b.page()}
}

func byIndex(nodes iter.Seq[*node]) []*node {
	return slices.SortedStableFunc(nodes, func(a, b *node) int { return number(a.Attr("index"), 1) - number(b.Attr("index"), 1) })
}

func readingOrder(group *node) (regions []string) {
	if group == nil {
		return nil
	}
	for _, member := range byIndex(group.Children()) {
		regions = append(regions, readingOrder(member)...)
		if id := member.Attr("regionRef"); id != "" {
			regions = append(regions, id)
		}
	}
	return regions
}

func (b *builder) readRegion(n *node, done map[*node]bool) {
	if done[n] {
		return
	}
	from, language := len(b.Lines), inherited(n, "primaryLanguage")
	if done[n] = true; n.Local == "TextLine" {
		b.add(n.Parent, pageLine(n), language)
	}
	for child := range n.Children() {
		if n.Local != "TextLine" {
			b.readRegion(child, done)
		}
	}
	if n.Local == "TextRegion" && from == len(b.Lines) && n.Find(xmltree.Named("TextRegion")) == nil { // only the region as a whole has text
		for text := range strings.Lines(unicodeOf(n)) {
			b.add(n, Line{Text: text, Box: outline(n)}, language)
		}
	}
	b.name(n.Attr("id"), from)
}

func pageLine(n *node) Line {
	var words []string
	line := Line{Box: outline(n)}
	for word := range n.Children() {
		if text := unicodeOf(word); word.Local == "Word" {
			words, line.Words = append(words, text), append(line.Words, Word{text, outline(word)})
		}
	}
	line.Text = cmp.Or(unicodeOf(n), strings.Join(words, " "))
	return line
}

// unicodeOf is the likeliest of an element's readings.
func unicodeOf(n *node) string {
	for _, reading := range byIndex(n.Children()) {
		if reading.Local == "TextEquiv" {
			return textAt(reading, "Unicode")
		}
	}
	return ""
}

// outline is the box around an element's polygon, whose corners are elements of their own before 2013.
func outline(n *node) (box image.Rectangle) {
	coords := n.Child(xmltree.Named("Coords"))
	if coords == nil {
		return box
	}
	corners := strings.Fields(coords.Attr("points"))
	for point := range coords.Children() {
		corners = append(corners, point.Attr("x")+","+point.Attr("y"))
	}
	for i, corner := range corners {
		x, y, _ := strings.Cut(corner, ",")
		at := image.Pt(number(x, 1), number(y, 1))
		if i == 0 {
			box = image.Rectangle{at, at}
		}
		box = image.Rect(min(box.Min.X, at.X), min(box.Min.Y, at.Y), max(box.Max.X, at.X), max(box.Max.Y, at.Y))
	}
	return box
}

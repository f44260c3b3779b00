package ocr

import (
	"cmp"
	"image"
	"strings"

	"pressmark/internal/format/xmltree"
)

type altoReader struct {
	*builder
	scale float64
}

func readALTO(root *node) (pages []Page) {
	scale, perInch := 1.0, 0
	switch strings.ToLower(textAt(root, "MeasurementUnit")) {
	case "mm10": // in hundredths, since a tenth of a millimetre is more than a pixel
		scale, perInch = 10, 2540
	case "inch1200":
		perInch = 1200
	}
	for n := range root.Descendants() {
		if n.Local != "Page" {
			continue
		}
		r := altoReader{scale: scale}
		r.builder = newBuilder("", r.box(n).Size())
		if r.PerInch = perInch; n.Prev == nil && n.Next == nil {
			r.Image = strings.Clone(textAt(root, "fileName"))
		}
		r.read(n)
		r.checkSize()
		pages = append(pages, r.page())
	}
	return pages
}

func (r altoReader) box(n *node) image.Rectangle {
	corner := image.Pt(number(n.Attr("HPOS"), r.scale), number(n.Attr("VPOS"), r.scale))
	return image.Rectangle{corner, corner.Add(image.Pt(number(n.Attr("WIDTH"), r.scale), number(n.Attr("HEIGHT"), r.scale)))}
}

// checkSize drops a page's size that is in pixels while its words are not, as some vendors give it.
func (r altoReader) checkSize() {
	outside := 0
	for _, line := range r.Lines {
		if !line.Box.Min.In(image.Rectangle{Max: r.Size}) {
			outside++
		}
	}
	if r.PerInch > 0 && 3*outside > len(r.Lines) {
		r.Size = image.Point{}
	}
}

func (r altoReader) read(n *node) {
	from := len(r.Lines)
	if n.Local == "TextLine" {
		r.add(n.Parent, r.line(n), inherited(cmp.Or(n.FirstElement(), n), "LANG", "language"))
	}
	for child := range n.Children() {
		if n.Local != "TextLine" {
			r.read(child)
		} else if child.Local == "String" {
			r.name(child.Attr("ID"), from)
		}
	}
	r.name(n.Attr("ID"), from)
}

// line sets words apart where SP does, or all of them if the line has no SP.
func (r altoReader) line(n *node) Line {
	var text strings.Builder
	line, spaced := Line{Box: r.box(n)}, n.Child(xmltree.Named("SP")) != nil
	for child := range n.Children() {
		switch content := child.Attr("CONTENT"); child.Local {
		case "SP":
			text.WriteByte(' ')
		case "HYP":
			line.Broken = true
		case "String":
			if !spaced && strings.Trim(content, "-¬⸗") != "" {
				text.WriteByte(' ')
			}
			text.WriteString(content)
			line.Words, line.Broken = append(line.Words, Word{content, r.box(child)}), child.Attr("SUBS_TYPE") == "HypPart1"
		}
	}
	line.Text = text.String()
	return line
}

package ocr

import (
	"cmp"
	"image"
	"regexp"
	"slices"
	"strings"
)

var (
	bbox      = regexp.MustCompile(`\bbbox\s+(\S+)\s+(\S+)\s+(\S+)\s+([^\s;]+)`)
	imageName = regexp.MustCompile(`\b(?:image|file)\s+(?:"([^"]*)"|'([^']*)'|([^;]+))`)
)

func hasClass(n *node, names ...string) bool {
	return slices.ContainsFunc(strings.Fields(n.Attr("class")), func(class string) bool { return slices.Contains(names, strings.ToLower(class)) })
}

func isWord(n *node) bool { return hasClass(n, "ocrx_word", "ocr_word") }

func isLine(n *node) bool { return hasClass(n, "ocr_line", "ocrx_line") }

func titleBox(n *node) image.Rectangle {
	m := append(bbox.FindStringSubmatch(n.Attr("title")), "", "", "", "", "")
	return image.Rect(number(m[1], 1), number(m[2], 1), number(m[3], 1), number(m[4], 1))
}

func readHOCR(root *node) (pages []Page) {
	for _, n := range root.All() {
		if hasClass(n, "ocr_page") {
			m := append(imageName.FindStringSubmatch(n.Attr("title")), "", "", "", "")
			b := newBuilder(m[1]+m[2]+m[3], titleBox(n).Max)
			b.readElement(n)
			pages = append(pages, b.page())
		}
	}
	return pages
}

// readElement also takes for a line whatever holds words and no line, such as a caption.
func (b *builder) readElement(n *node) {
	from := len(b.Lines)
	if (isLine(n) || n.Child(isWord) != nil) && n.Find(isLine) == nil {
		b.add(n.Parent, hocrLine(n), inherited(cmp.Or(n.Child(isWord), n), "lang"))
	} else {
		for child := range n.Children() {
			if !hasClass(child, "ocr_page") {
				b.readElement(child)
			}
		}
	}
	b.name(n.Attr("id"), from)
}

func hocrLine(n *node) Line {
	var words []string
	line := Line{Box: titleBox(n)}
	for word := range n.Descendants() {
		if isWord(word) && !isWord(word.Parent) {
			between := " "
			if word.Find(func(n *node) bool { return hasClass(n, "ocrx_cinfo") }) != nil { // each letter may have a line of the file
				between = ""
			}
			text := strings.Join(strings.Fields(word.Text()), between)
			words, line.Words = append(words, text), append(line.Words, Word{text, titleBox(word)})
		}
	}
	line.Text = cmp.Or(strings.Join(words, " "), n.Text())
	return line
}

package markup

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"pressmark/internal/format/xmltree"
)

var (
	escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	// nonText elements hold no running text. A ruby reading would split its word.
	nonText   = NewNames(`annotation annotation-xml head rp rt rtc script style`)
	cnxBlocks = NewNames(`title newline`)
	cells     = NewNames(`td th mtd`)
)

// IsBlock reports whether an element begins a new line of text, as some spans of CNX markup do.
func IsBlock(n *xmltree.Node) bool {
	return blocks[n.Local] || n.Local == "span" && cnxBlocks[n.Attr("data-type")]
}

// Escape turns plain text into XHTML.
func Escape(text string) string { return escaper.Replace(text) }

// Text is the plain text of markup, on one line.
func Text(markup string) string {
	if !strings.ContainsAny(markup, "<&") {
		return Collapse(markup)
	}
	return TextOf(Parse(markup))
}

// TextOf is the plain text of an element, on one line.
func TextOf(n *xmltree.Node) string { return strings.Join(lines(n), " ") }

// PageText is the readable text of a stored document, with a line for each block.
func PageText(document []byte) (string, error) {
	root, err := xmltree.ParseStored(document)
	if err != nil {
		return "", err
	}
	return strings.Join(lines(root), "\n"), nil
}

// Collapse trims text and makes each run of white space one space.
// No-break and ideographic spaces are text.
func Collapse(text string) string {
	var out strings.Builder
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' }) {
		switch {
		case len(word) == len(text):
			return text
		case out.Len() == 0:
			out.Grow(len(text))
		default:
			out.WriteByte(' ')
		}
		out.WriteString(word)
	}
	return out.String()
}

type textReader struct {
	lines []string
	line  strings.Builder
}

func lines(n *xmltree.Node) []string {
	var r textReader
	r.content(n)
	r.endLine()
	return r.lines
}

func (r *textReader) content(n *xmltree.Node) {
	r.line.WriteString(n.Head)
	for child := n.FirstChild; child != nil; child = child.Next {
		if HasText(child) {
			r.separate(child)
			r.content(child)
			r.separate(child)
		}
		r.line.WriteString(child.Tail)
	}
}

func (r *textReader) separate(n *xmltree.Node) {
	switch {
	case blocks[n.Local]:
		r.endLine()
	case cells[n.Local]:
		r.line.WriteByte(' ')
	}
}

func (r *textReader) endLine() {
	if line := Collapse(r.line.String()); line != "" {
		r.lines = append(r.lines, line)
	}
	r.line.Reset()
}

// Parse reads markup as XML, else as HTML, else as text, into a div. The result is yet to be cleaned.
func Parse(markup string) *xmltree.Node {
	if root, err := xmltree.ParseFragment(markup); err == nil {
		return root
	}
	root := xmltree.NewElement(xmltree.XHTML, "div")
	nodes, err := html.ParseFragment(strings.NewReader(markup), &html.Node{Type: html.ElementNode, Data: "div", DataAtom: atom.Div})
	if err != nil {
		root.Head = markup
	}
	for _, n := range nodes {
		appendHTML(root, n)
	}
	return root
}

// appendHTML leaves namespaces to cleaning, which sets them as HTML does.
func appendHTML(parent *xmltree.Node, n *html.Node) {
	switch n.Type {
	case html.TextNode:
		parent.AddText(n.Data)
	case html.ElementNode:
		element := xmltree.NewElement("", n.Data)
		for _, a := range n.Attr {
			element.SetAttr(a.Key, a.Val)
		}
		parent.Append(element)
		for child := range n.ChildNodes() {
			appendHTML(element, child)
		}
	}
}

// tableParts hold blocks, though a cell begins no line of text.
var tableParts = NewNames(`thead tbody tfoot td th colgroup`)

// StandsAlone reports whether an element is a paragraph or holds such, and is not within a line.
func StandsAlone(n *xmltree.Node) bool {
	return n.Space == xmltree.XHTML && n.Local != "br" && (blocks[n.Local] || tableParts[n.Local])
}

// HasText reports whether a node is an element whose content is running text.
func HasText(n *xmltree.Node) bool { return n.Kind == xmltree.Element && !nonText[n.Local] }

// Headings are the elements h1 to h6.
var Headings = NewNames(`h1 h2 h3 h4 h5 h6`)

// ShowsTitle reports whether a page has a main heading of its own, or any
// heading that says its title.
func ShowsTitle(body *xmltree.Node, title string) bool {
	return body.Find(func(n *xmltree.Node) bool {
		return n.Local == "h1" || n.Attr("data-type") == "document-title" || Headings[n.Local] && strings.EqualFold(TextOf(n), title)
	}) != nil
}

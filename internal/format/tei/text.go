package tei

import (
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// blocks are the elements whose text never runs into a neighbour's.
var blocks = markup.NewNames(`ab back body byline cell closer dateline div figDesc figure front head item l lg list
	note opener p row signed sp speaker stage table text trailer`)

func (d Document) text() *xmltree.Node { return first(all(d.Root, "text")) }

// Text is the PlainText of the whole file.
func (d Document) Text() string { return PlainText(d.text()) }

// PlainText is the text of elements as it was printed: CRLF opens each line,
// and hyphens stay. A block that marks no lines starts after a bare LF.
func PlainText(nodes ...*xmltree.Node) string {
	var p plainWriter
	for _, n := range nodes {
		p.element(n)
	}
	return p.String()
}

type plainWriter struct {
	strings.Builder
	inLine bool
	gap    string // goes before the next word of the line
}

func (p *plainWriter) element(n *xmltree.Node) {
	if n.Local == "lb" {
		p.WriteString("\r\n")
		p.inLine = false
	}
	p.markBoundary(n)
	n.Visit(p.text, p.element)
	p.markBoundary(n)
}

func (p *plainWriter) markBoundary(n *xmltree.Node) {
	if blocks[n.Local] {
		p.gap = "\n"
	}
}

func (p *plainWriter) text(text string) {
	for _, b := range []byte(text) {
		if b > ' ' {
			if p.inLine {
				p.WriteString(p.gap)
			}
			p.WriteByte(b)
			p.inLine, p.gap = true, ""
		} else if p.gap == "" {
			p.gap = " "
		}
	}
}

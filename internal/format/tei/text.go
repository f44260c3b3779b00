package tei

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/plaintext"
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

// line is a printed line, or a block that marks no lines.
type line struct {
	place
	text        string
	opens       bool          // it starts a block
	broken      bool          // its last word goes on in the next line, and has lost its hyphen
	constituent *xmltree.Node // the constituent that it is part of
}

// lineReader cuts a text into lines.
type lineReader struct {
	scans  facsimile
	stated map[string]int // the first page of each constituent, by the header
	lines  []line
	open   line
	text   strings.Builder
}

func (d Document) lines() []line {
	r := lineReader{scans: d.facsimile(), stated: map[string]int{}, open: line{place: place{page: 1}}}
	for _, record := range d.Records() {
		if runs := record.statedPages(); len(runs) > 0 {
			r.stated[record.ID] = runs[0][0]
		}
	}
	r.element(d.text())
	return r.lines
}

// joinHyphenated finds the broken words that have only a hyphen to show for it.
func joinHyphenated(lines []line) []line {
	for i := 0; i+1 < len(lines); i++ {
		if l, next := &lines[i], lines[i+1]; !l.broken && l.constituent == next.constituent {
			l.text, l.broken = plaintext.Dehyphenate(l.text, next.text)
		}
	}
	return lines
}

func (r *lineReader) element(n *xmltree.Node) {
	outer := r.open.constituent
	switch {
	case n.Local == "pc" && slices.Contains([]string{"endhypen", "endhyphen"}, strings.ToLower(attr(n, "type"))):
		r.open.broken = true
		return
	case n.Local == "lb" || n.Local == "pb":
		r.lineBreak(n)
	case blocks[n.Local]:
		r.enter(n)
	}
	n.Visit(r.add, r.element)
	if blocks[n.Local] {
		r.close()
		r.open.opens, r.open.constituent, r.open.zone = true, outer, nil
	}
}

func (r *lineReader) add(text string) {
	if r.open.broken && strings.TrimSpace(text) != "" {
		r.open.broken = false // the hyphen was not at the end of its line
	}
	r.text.WriteString(text)
}

func (r *lineReader) lineBreak(n *xmltree.Node) {
	r.open.broken = r.open.broken || attr(n, "break") == "no"
	r.close()
	at := r.scans.placeOf(n)
	if at.page == 0 && n.Local == "pb" && len(r.lines) > 0 {
		at.page = r.open.page + 1
	}
	if at.page != 0 {
		r.open.place = at
	}
}

func (r *lineReader) enter(n *xmltree.Node) {
	r.close()
	r.open.opens = true
	at := r.scans.placeOf(n)
	if n.Local == "div" && strings.TrimSpace(n.Attr("corresp")) != "" { // a constituent
		r.open.constituent, at.page = n, cmp.Or(at.page, r.stated[pointer(n, "corresp")])
	}
	if at.page != 0 {
		r.open.place = at
	}
}

func (r *lineReader) close() {
	if r.open.text = markup.Collapse(r.text.String()); r.open.broken {
		r.open.text = strings.TrimRight(r.open.text, hyphens)
	}
	if r.open.text != "" {
		r.lines, r.open.opens = append(r.lines, r.open), false
	}
	r.text.Reset()
	r.open.broken = false
}

const hyphens = plaintext.Hyphens

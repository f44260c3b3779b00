package fulltext

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
	"strings"

	"golang.org/x/net/html"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

var (
	// nonText elements hold no running text. A ruby reading would split its word.
	nonText = markup.NewNames(`annotation annotation-xml head rp rt rtc script style template`)
	// inline elements leave the words around them whole.
	inline = markup.NewNames(`a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd label mark nobr q rb
		ruby s samp small span strike strong sub sup time tspan tt u var wbr`)
	// spacing elements separate words but not phrases; all others end a line.
	spacing = markup.NewNames(`br img`)
	// unmarked elements can hold no mark, at any depth.
	unmarked = markup.NewNames(`math option svg textarea title`)
)

// PageText is the running text of an XHTML document, with a line for each
// block. A document that is not well-formed gives the text between its tags.
func PageText(document []byte) string {
	root, err := xmltree.ParseStored(document)
	if err != nil {
		return looseText(document)
	}
	var r pageReader
	r.content(root, false)
	return collapseLines(r.text.String())
}

// Line is a line of PageText. ID is that of the innermost block around it that has one, and is no longer than a long paragraph.
type Line struct{ Text, ID string }

const longParagraph = 4000 // bytes

// Lines is PageText for a document that has been parsed.
func Lines(root *xmltree.Node) (lines []Line) {
	var r pageReader
	r.content(root, false)
	var starts []int
	at := 0
	for line := range strings.Lines(r.text.String()) {
		if text := markup.Collapse(line); text != "" {
			lines, starts = append(lines, Line{Text: text}), append(starts, at)
		}
		at += len(line)
	}
	for _, block := range r.named {
		for i := sort.SearchInts(starts, block.start); block.end-block.start <= longParagraph && i < len(starts) && starts[i] < block.end; i++ {
			lines[i].ID = cmp.Or(lines[i].ID, block.node.Attr("id"))
		}
	}
	return lines
}

func looseText(document []byte) string {
	var text strings.Builder
	for z := html.NewTokenizer(bytes.NewReader(document)); ; {
		switch z.Next() {
		case html.ErrorToken:
			return collapseLines(strings.ToValidUTF8(text.String(), " "))
		case html.TextToken:
			text.WriteString(oneLine(string(z.Text())))
		default:
			if name, _ := z.TagName(); !inline[string(name)] {
				text.WriteByte('\n')
			}
		}
	}
}

func collapseLines(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		if line = markup.Collapse(line); line != "" {
			out.WriteString(line)
			out.WriteByte('\n')
		}
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// textRun is the text inside an element before a child, or before its end.
type textRun struct {
	start  int // in the page's text
	parent *xmltree.Node
	before *xmltree.Node // nil for the end
	text   *string
}

type pageReader struct {
	text strings.Builder
	runs []textRun // those that may be marked
	// figures are the formulas and drawings, whose text may not.
	figures []element
	named   []element // the blocks that have an id, inner ones first
}

// element is a node with the place of its text in the page's.
type element struct {
	node       *xmltree.Node
	start, end int
}

func (r *pageReader) content(n *xmltree.Node, markable bool) {
	if markable && (n.Space == xmltree.MathML || n.Space == xmltree.SVG || unmarked[n.Local]) {
		start := r.text.Len()
		r.content(n, false)
		r.figures = append(r.figures, element{n, start, r.text.Len()})
		return
	}
	r.add(textRun{parent: n, before: n.FirstChild, text: &n.Head}, markable)
	for child := n.FirstChild; child != nil; child = child.Next {
		if child.Kind == xmltree.Element && !nonText[child.Local] && child.Attr("data-type") != "metadata" {
			between := separator(child)
			r.text.WriteString(between)
			start := r.text.Len()
			if r.content(child, markable); between == "\n" && child.Attr("id") != "" {
				r.named = append(r.named, element{child, start, r.text.Len()})
			}
			r.text.WriteString(between)
		}
		r.add(textRun{parent: n, before: child.Next, text: &child.Tail}, markable)
	}
}

func (r *pageReader) add(p textRun, markable bool) {
	if p.start = r.text.Len(); markable && *p.text != "" {
		r.runs = append(r.runs, p)
	}
	r.text.WriteString(oneLine(*p.text))
}

func separator(n *xmltree.Node) string {
	switch {
	case n.Space == xmltree.MathML || spacing[n.Local] || n.Attr("data-type") == "newline":
		return " "
	case inline[n.Local] && !markup.IsBlock(n):
		return ""
	}
	return "\n"
}

// Mark wraps the matches inside root in XHTML elements. It changes text nodes
// only, and none in a formula or a drawing, so what was valid stays so. A match
// that runs across tags gets a mark in each.
func (m *Matcher) Mark(root *xmltree.Node, language Language, tag Tag) {
	var r pageReader
	r.content(root, true)
	r.mark(merged(slices.Collect(m.Matches(r.text.String(), language))), tag)
}

// MarkPassage is Mark for a reader. It also gives a formula or a drawing that
// has a match the tag's class. It returns the first mark or figure of the
// passage in which most of the patterns meet, or nil if nothing matches.
func (m *Matcher) MarkPassage(root *xmltree.Node, language Language, tag Tag) *xmltree.Node {
	var r pageReader
	r.content(root, true)
	text := r.text.String()
	spans := merged(slices.Collect(m.Matches(text, language)))
	marked := r.mark(spans, tag)
	for _, f := range r.figures {
		if i := sort.Search(len(spans), func(i int) bool { return spans[i].End > f.start }); i < len(spans) && spans[i].Start < f.end {
			f.node.SetAttr("class", strings.TrimSpace(f.node.Attr("class")+" "+tag.Class))
			marked = append(marked, f)
		}
	}
	const passageWords = 20 // as in a snippet
	best := m.Best(text, language, passageWords)
	if marked = slices.DeleteFunc(marked, func(f element) bool { return f.end <= best }); len(marked) == 0 {
		return nil
	}
	return slices.MinFunc(marked, func(a, b element) int { return a.start - b.start }).node
}

// mark returns the elements that it has made.
func (r *pageReader) mark(spans []Match, tag Tag) (marks []element) {
	for _, p := range r.runs {
		for len(spans) > 0 && spans[0].End <= p.start {
			spans = spans[1:]
		}
		marks = append(marks, p.mark(spans, tag)...)
	}
	return marks
}

// mark takes the spans that end after the start of the run.
func (p textRun) mark(spans []Match, tag Tag) (marks []element) {
	text, rest, at := *p.text, p.text, 0
	for _, span := range spans {
		start, end := max(span.Start-p.start, 0), min(span.End-p.start, len(text))
		if start >= len(text) {
			break
		}
		if strings.TrimSpace(text[start:end]) == "" {
			continue // perhaps where no element may stand
		}
		mark := xmltree.NewElement(xmltree.XHTML, tag.Name)
		if tag.Class != "" {
			mark.SetAttr("class", tag.Class)
		}
		*rest, mark.Head = text[at:start], text[start:end]
		p.parent.InsertBefore(mark, p.before)
		rest, at, marks = &mark.Tail, end, append(marks, element{mark, p.start + start, p.start + end})
	}
	*rest = text[at:]
	return marks
}

package manuscript

import (
	"strconv"
	"strings"

	"pressmark/internal/format/xmltree"
)

func isNoteMark(n *node) bool { return n.Local == "a" && hasClass(n, "footnote-ref") }

// takeEndMatter takes the notes and the bibliography that pandoc put at the end of one run's output.
func (c *conversion) takeEndMatter(bodies ...*node) {
	texts := map[string]*node{}
	var marks []*node
	for _, body := range bodies {
		marks = append(marks, all(body, isNoteMark)...)
		for _, list := range all(body, func(n *node) bool { return hasClass(n, "footnotes-end-of-document") }) {
			for _, text := range all(list, func(n *node) bool { return n.Local == "li" && n.Parent.Parent == list }) {
				texts["#"+text.Attr("id")] = text
			}
			list.Remove()
		}
		if list := body.Find(func(n *node) bool { return hasClass(n, "csl-bib-body") }); list != nil {
			c.references = all(list, func(n *node) bool { return hasClass(n, "csl-entry") })
			list.Empty()
			if list.Attrs = nil; body == bodies[0] {
				list.Remove()
			} else {
				list.SetAttr("class", "bibliography") // the author put it here
			}
		}
	}
	for _, mark := range marks {
		c.notes[mark] = texts[mark.Attr("href")]
	}
}

// gatherNotes ends a page with its notes. They count from 1, so a note added to one page changes no other.
func (c *conversion) gatherNotes(p *page) {
	list := element("div", "", "class", "footnotes")
	marks := all(p.body, isNoteMark)
	for i, count := 0, 0; i < len(marks); i++ {
		mark, note := marks[i], c.notes[marks[i]]
		if note == nil || note.Local != "li" {
			continue
		}
		count++
		number := strconv.Itoa(count)
		mark.Empty()
		mark.Attrs = element("a", "", "class", "footnote-ref", "id", "fnref"+number, "href", "#fn"+number, "role", "doc-noteref").Attrs
		mark.SetAttrNS(xmltree.OPS, "type", "noteref")
		mark.Append(element("sup", number))
		list.Append(asNote(note, number))
		marks = append(marks, all(note, isNoteMark)...)
	}
	if list.FirstChild != nil {
		p.body.Append(list)
	}
}

func asNote(note *node, number string) *node {
	for _, back := range all(note, func(n *node) bool { return hasClass(n, "footnote-back") }) {
		back.Remove()
	}
	note.Local, note.Attrs = "aside", element("aside", "", "id", "fn"+number, "role", "doc-footnote").Attrs
	note.SetAttrNS(xmltree.OPS, "type", "footnote")
	first := note.FirstElement()
	if first == nil || first.Local != "p" {
		first = note
	}
	first.Head = " " + strings.TrimLeft(first.Head, " ")
	first.Prepend(element("a", number+".", "href", "#fnref"+number, "role", "doc-backlink"))
	return note
}

// labelOf is a copy of a heading or a caption, without what cannot stand in a link.
func labelOf(n *node) *node {
	label := element("span", "")
	label.TakeContent(n.Clone())
	for _, inner := range all(label, func(*node) bool { return true }) {
		inner.RemoveAttr("id")
		if isNoteMark(inner) || hasClass(inner, ownLabel) || inner.Local == "img" || inner.Local == "span" && isEmpty(inner) {
			inner.Remove()
		} else if inner.Local == "a" {
			inner.Unwrap()
		}
	}
	return label
}

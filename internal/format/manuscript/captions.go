package manuscript

import (
	"regexp"
	"strings"

	"pressmark/internal/format/markup"
)

func showsOnlyPictures(n *node) bool {
	return n != nil && n.Local == "p" && isBlank(n.Text()) && n.Find(named("img")) != nil
}

// attachCaption joins a caption of Word's to the picture or table beside it.
func attachCaption(p *node) {
	if !strings.Contains(p.Text(), captionMark) {
		return
	}
	for _, n := range p.All() {
		n.Head, n.Tail = strings.ReplaceAll(n.Head, captionMark, ""), strings.ReplaceAll(n.Tail, captionMark, "")
	}
	isFree := func(n *node) bool { return n != nil && n.Local == "table" && n.Child(named("caption")) == nil }
	ofTable := strings.HasPrefix(strings.ToLower(markup.TextOf(p)), "tab")
	switch before, after := p.Prev, p.Next; {
	case showsOnlyPictures(before) && (!ofTable || !isFree(after)):
		before.Local, p.Local = "figure", "figcaption"
		before.Append(p)
	case isFree(after):
		p.Local = "caption"
		p.Remove()
		after.Prepend(p)
	case isFree(before) && (ofTable || !showsOnlyPictures(after)):
		p.Local = "caption"
		p.Remove()
		before.Prepend(p)
	case showsOnlyPictures(after):
		after.Local, p.Local = "figure", "figcaption"
		after.Append(p)
	}
}

var bookdownTableLabel = regexp.MustCompile(`^\s*\(#(tab:[^)\s]+)\)\s*`)

func tidyCaption(owner, caption *node) {
	caption.RemoveAttr("aria-hidden")
	if paragraphs := all(caption, named("p")); len(paragraphs) == 1 {
		paragraphs[0].Unwrap()
	}
	caption.Head = strings.TrimLeft(caption.Head, "\n")
	end := &caption.Head
	if caption.LastChild != nil {
		end = &caption.LastChild.Tail
	}
	*end = strings.TrimRight(*end, "\n")
	if m := captionID.FindStringSubmatch(*end); m != nil {
		*end = strings.TrimSuffix(*end, m[0])
		owner.SetAttr("id", m[1])
	}
	if m := bookdownTableLabel.FindStringSubmatch(caption.Head); m != nil {
		caption.Head = caption.Head[len(m[0]):]
		owner.SetAttr("id", m[1])
	}
	markTypedLabel(caption)
	if isEmpty(caption) && caption.FirstChild == nil {
		caption.Remove()
	}
}

// ownLabel is the class of a number that a recipe replaces with its own.
const ownLabel = "unbaked-label"

func markTypedLabel(caption *node) {
	text, before := &caption.Head, caption.FirstChild
	for before != nil && isBlank(*text) && isEmpty(before) { // past Word's bookmarks
		text, before = &before.Tail, before.Next
	}
	if typed := typedLabel.FindString(*text); typed != "" {
		label := element("span", typed, "class", ownLabel)
		label.Tail, *text = (*text)[len(typed):], ""
		caption.InsertBefore(label, before)
	}
}

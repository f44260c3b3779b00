package manuscript

import (
	"regexp"
	"strings"
)

var (
	titleParagraph = regexp.MustCompile(`<text:p text:style-name="(Title|Subtitle)">(.*?)</text:p>`)
	framedBox      = regexp.MustCompile(`(?s)<draw:frame\b[^>]*>\s*<draw:text-box\b(?:[^>]*[^/>])?>(.*?)</draw:text-box>.*?</draw:frame>|</text:[ph]>`)
	referenceName  = regexp.MustCompile(`^[^>]*text:ref-name="([^"]*)"`)
)

// mendOpenDocument keeps what pandoc would lose, and takes out what is not for readers.
func (c *conversion) mendOpenDocument(file officeFile, xml string) string {
	xml = cutElements(xml, "office:annotation", func(string) string { return "<!--comment-->" })
	for _, name := range []string{
		"text:tracked-changes", "text:bibliography-source", "text:table-of-content", "text:illustration-index", "text:table-index", "text:object-index", "text:user-index",
	} {
		xml = cutElements(xml, name, nothing)
	}
	c.warnAtFirst(file, xml, []string{"<!--comment-->"}, droppedComments)
	c.warnAtFirst(file, xml, []string{"<text:change ", "<text:change-start "}, acceptedChanges)
	c.warnAtFirst(file, xml, []string{"<draw:custom-shape ", "<draw:g ", "<draw:object-ole "}, "a drawing or an embedded object was left out; paste it as a picture")
	c.warnAtFirst(file, xml, []string{"<text:alphabetical-index "}, "the index is not carried over; readers can search the book")
	for _, name := range []string{"text:bibliography-mark", "text:bibliography", "text:index-body", "text:index-title"} {
		xml = cutElements(xml, name, contentOf)
	}
	xml = cutElements(xml, "text:sequence-ref", func(reference string) string {
		if m := referenceName.FindStringSubmatch(reference); m != nil {
			return `<text:bookmark-ref text:ref-name="` + m[1] + `">` + contentOf(reference) + "</text:bookmark-ref>"
		}
		return contentOf(reference)
	})
	if file.folder == "" { // it is the whole book
		xml = replace(xml, `itle">`, titleParagraph, func(m []string) string {
			c.about.set(strings.ToLower(m[1]), plainText(m[2]))
			return ""
		})
	}
	return cutElements(liftFrames(xml), "text:p", markCaption)
}

// liftFrames moves the paragraphs of each text box behind the paragraph or heading that anchors it.
func liftFrames(xml string) string {
	var waiting strings.Builder
	return replace(xml, "<draw:text-box", framedBox, func(m []string) string {
		if strings.HasPrefix(m[0], "<draw:") {
			waiting.WriteString(m[1])
			return ""
		}
		defer waiting.Reset()
		return m[0] + waiting.String()
	})
}

// markCaption knows a caption by its counter, and parts it from a picture in the same paragraph.
func markCaption(paragraph string) string {
	before, _, counted := strings.Cut(paragraph, "<text:sequence ")
	if !counted {
		return paragraph
	}
	start, opening := strings.IndexByte(before, '>')+1, captionMark
	if at := strings.LastIndex(before, "</draw:frame>"); at >= 0 {
		start, opening = at+len("</draw:frame>"), "</text:p><text:p>"+captionMark
		if strings.Count(before[:start], "<text:span") != strings.Count(before[:start], "</text:span>") {
			return paragraph
		}
	}
	if m := referenceName.FindStringSubmatch(paragraph[len(before):]); m != nil {
		opening += `<text:bookmark text:name="` + m[1] + `"/>`
	}
	return paragraph[:start] + opening + cutElements(paragraph[start:], "text:sequence", contentOf)
}

package manuscript

import (
	"regexp"
	"strings"
)

var (
	paragraphStyle = regexp.MustCompile(`<w:pStyle w:val="([^"]*)" ?/>`)
	contentsStyle  = regexp.MustCompile(`(?i)^(toc ?(\d|heading)|table of figures)$`)
	referenceField = regexp.MustCompile(`(<w:instrText[^>]*>)\s*REF\s+(\w+)[^<]*`)
	simpleField    = regexp.MustCompile(`^[^>]*w:instr="\s*(?:PAGE)?REF\s+(\w+)`)
	hiddenRun      = regexp.MustCompile(`<w:vanish ?/>|<w:vanish w:val="(?:1|true|on)"`)
)

// mendWord keeps what some version of pandoc would lose, and takes out what is not for readers.
func (c *conversion) mendWord(file officeFile, xml string) string {
	xml = liftTextBoxes(xml)
	c.warnAtFirst(file, xml, []string{"<w:ins ", "<w:del ", "<w:moveFrom ", "<w:moveTo "}, acceptedChanges)
	c.warnAtFirst(file, xml, []string{"<w:commentReference "}, droppedComments)
	c.warnAtFirst(file, xml, []string{"<c:chart ", "<dgm:relIds ", "<wpg:wgp", "<wpc:wpc"}, "a chart or a drawing was left out; paste it as a picture")
	c.warnAtFirst(file, xml, []string{"<o:OLEObject "}, "an embedded object, such as a formula of the old Equation Editor, cannot be converted")
	c.warnAtFirst(file, xml, []string{" r:link="}, "a picture is linked to a file outside the document, which is not read; embed it")
	c.warnAtFirst(file, xml, []string{"<w:altChunk ", "<w:subDoc "}, "an inserted document was left out; paste its text")
	if strings.Contains(xml, "<w:vanish") {
		xml = cutElements(xml, "w:r", func(run string) string {
			if !hiddenRun.MatchString(run) {
				return run
			}
			return "<!--hidden-->"
		})
		c.warnAtFirst(file, xml, []string{"<!--hidden-->"}, "hidden text was left out")
	}
	xml = replace(xml, "REF ", referenceField, func(m []string) string { return m[1] + " PAGEREF " + m[2] + ` \h ` })
	xml = cutElements(xml, "w:fldSimple", func(field string) string {
		if m := simpleField.FindStringSubmatch(field); m != nil {
			return `<w:hyperlink w:anchor="` + m[1] + `">` + contentOf(field) + "</w:hyperlink>"
		}
		return contentOf(field)
	})
	styles := c.styleNames(file)
	return cutElements(xml, "w:p", func(paragraph string) string { return mendParagraph(paragraph, styles) })
}

// mendParagraph drops a line of the table of contents, and marks a caption for attachCaption.
func mendParagraph(paragraph string, styles map[string]string) string {
	properties, text, _ := strings.Cut(paragraph, "</w:pPr>")
	m := paragraphStyle.FindStringSubmatch(properties)
	switch {
	case m == nil:
	case contentsStyle.MatchString(styles[m[1]]):
		return ""
	case strings.HasSuffix(strings.ToLower(styles[m[1]]), "caption") && !strings.Contains(text, "</w:pPr>"):
		return strings.Replace(properties, m[0], "", 1) + "</w:pPr><w:r><w:t>" + captionMark + "</w:t></w:r>" + text
	}
	return paragraph
}

// styleNames gives the name of each style, which unlike its id is English in every language.
func (c *conversion) styleNames(file officeFile) map[string]string {
	names := map[string]string{}
	for _, name := range all(c.part(file, "word/styles.xml"), named("name")) {
		names[attrNamed(name.Parent, "styleId")] = attrNamed(name, "val")
	}
	return names
}

// liftTextBoxes moves the paragraphs of each text box behind the paragraph that anchors it.
func liftTextBoxes(xml string) string {
	const mark = "<!--box-->"
	if !strings.Contains(xml, "<w:txbxContent") {
		return xml
	}
	var boxes []string
	xml = cutElements(xml, "mc:Fallback", func(whole string) string {
		if strings.Contains(whole, "<w:txbxContent") { // it repeats the box for older programs
			return ""
		}
		return whole
	})
	xml = cutElements(strings.ReplaceAll(xml, mark, ""), "w:txbxContent", func(box string) string {
		boxes = append(boxes, contentOf(box))
		return mark
	})
	return cutElements(xml, "w:p", func(paragraph string) string {
		lifted := boxes[:strings.Count(paragraph, mark)]
		boxes = boxes[len(lifted):]
		return paragraph + strings.Join(lifted, "")
	})
}

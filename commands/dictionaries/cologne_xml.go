package dictionaries

import (
	"io"
	"regexp"
	"strings"

	"pressmark/commands/intake"
	"pressmark/internal/format/xmlstream"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/translit"
)

var xmlRecord = regexp.MustCompile(`^H\d[A-Z]?$`)

func readCologneXML(r *reading, file intake.File) error {
	r.titledLanguage = "" // as in readCologneText
	return r.stream(file, func(content io.Reader) error {
		return xmlstream.Each(content, r.Limits().XML, xmlRecord.MatchString, func(rec *xmltree.Node) error {
			field := func(name string) string {
				if n := find(rec, "h", name); n != nil {
					return strings.TrimSpace(n.Text())
				}
				return textOf(find(rec, "tail", name))
			}
			entry, a := r.cologneEntry(field("L"), field("pc"), field("key1"), field("key2"), field("hom")), r.newArticle()
			if body := find(rec, "body"); body != nil {
				a.cologneContent(body)
			}
			entry.HTML = a.String()
			return r.emit(entry, int(rec.Line))
		})
	})
}

func (a *article) cologneContent(parent *xmltree.Node) {
	a.cologneText(parent.Head)
	for n := range parent.Children() {
		if n.Local == "s" {
			a.indic(n.Text(), translit.SLP1)
		} else {
			a.cologneElement(n.Local)
			a.cologneContent(n)
			a.end(n.Local)
		}
		a.cologneText(n.Tail)
	}
}

var pageBreak = regexp.MustCompile(`\[Page[^\]]*\]`)

func (a *article) cologneText(text string) {
	a.text(digitCoding.Replace(pageBreak.ReplaceAllString(text, "")))
}

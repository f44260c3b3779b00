package annotations

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strings"

	"pressmark/domain/annotation"
)

// Link is the path that opens the passage. Its fragment is a selector, as the W3C's note "Selectors and States" writes one.
func (p Placed) Link() string {
	if p.Place.Status == annotation.Unavailable {
		return ""
	}
	escape := func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
	q := p.Place.Quote
	return fmt.Sprintf("%s#selector(type=%s,exact=%s,prefix=%s,suffix=%s)", p.Place.Path, quoteSelector, escape(q.Exact), escape(q.Prefix), escape(q.Suffix))
}

// Remark says in words what has become of the passage; empty if it is in place.
func (p Placed) Remark() string {
	return map[annotation.Status]string{
		annotation.Changed:     "These words have been edited since you highlighted them.",
		annotation.Gone:        "These words are no longer in the text.",
		annotation.Unavailable: "You cannot read this passage now: it has been withdrawn or restricted.",
	}[p.Place.Status]
}

// Name is the work's title, or stands in for it.
func (n Notebook) Name() string { return cmp.Or(n.Title, "A work that you cannot read now") }

var markdownSigns = regexp.MustCompile("(?m)[\\\\`*_\\[\\]<>&#|~!$]|^[-+=]|^\\d+[.)]")

// literal keeps text from being read as Markdown, and puts lead before each line.
func literal(text, lead string) string {
	var lines []string
	for line := range strings.SplitSeq(strings.ReplaceAll(text, "\r", "\n"), "\n") {
		line = markdownSigns.ReplaceAllStringFunc(strings.TrimSpace(line), func(sign string) string { return sign[:len(sign)-1] + `\` + sign[len(sign)-1:] })
		if line != "" {
			lines = append(lines, lead+line)
		}
	}
	return strings.Join(lines, "\n"+strings.TrimSpace(lead)+"\n")
}

// writeMarkdown takes the site's address, without a trailing slash.
func (n Notebook) writeMarkdown(w io.Writer, site string) error {
	blocks, part := []string{"# " + literal(n.Name(), "")}, ""
	for _, p := range n.Items {
		if p.Place.PartTitle != part {
			part = p.Place.PartTitle
			blocks = append(blocks, "## "+cmp.Or(literal(part, ""), "Elsewhere"))
		}
		about := strings.TrimSpace("Highlighted in " + string(p.Colour) + " on " + p.Created.UTC().Format("2 January 2006") + ". " + p.Remark())
		if p.Place.Found() {
			about += " [Open it](<" + site + p.Link() + ">)"
		}
		for _, block := range []string{literal(p.Place.Quote.Exact, "> "), literal(p.Note, ""), "*" + about + "*"} {
			if block != "" {
				blocks = append(blocks, block)
			}
		}
	}
	_, err := io.WriteString(w, strings.Join(blocks, "\n\n")+"\n\n")
	return err
}

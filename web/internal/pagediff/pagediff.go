// Package pagediff shows what changed between two bodies of a page: words,
// emphasis, formulas, pictures and links. The layout's template "comparison"
// renders the result.
package pagediff

import (
	"bytes"
	"context"
	"encoding/base64"
	"html/template"
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/textdiff"
	"pressmark/web/internal/booktext"
)

// Comparison is zero for two pages that are alike.
type Comparison struct {
	// Passages are the changes, each with the words around it.
	Passages [][]Change
	// MarkupOnly is set if the pages say the same, and differ in elements, attributes or styles.
	MarkupOnly bool
}

// Change is a run that both pages have, or only one. Op is one of textdiff's.
type Change struct {
	Op   string
	HTML template.HTML
}

// Differs reports whether there is anything to show.
func (c Comparison) Differs() bool { return c.Passages != nil || c.MarkupOnly }

// Size estimates the memory that the comparison takes.
func (c Comparison) Size() (bytes int64) {
	for _, change := range slices.Concat(c.Passages...) {
		bytes += int64(len(change.HTML)) + 48
	}
	return bytes + 128
}

// Compare takes XHTML documents or fragments, which need not have been cleaned.
// Either may be empty. It fails only if the memory budget of ctx is spent.
func Compare(ctx context.Context, before, after []byte) (c Comparison, err error) {
	if bytes.Equal(before, after) {
		return c, nil
	}
	defer memory.Step(ctx)()
	var pages [2]page
	for i, source := range [][]byte{before, after} {
		if pages[i], err = read(ctx, source); err != nil {
			return c, err
		}
	}
	if slices.Equal(pages[0].tokens, pages[1].tokens) {
		return Comparison{MarkupOnly: pages[0].skeleton != pages[1].skeleton}, nil
	}
	return Comparison{Passages: passages(textdiff.Tokens(pages[0].tokens, pages[1].tokens, space))}, nil
}

// around is how many tokens are shown on each side of a change; every other one is a space.
const around = 40

// passages cuts what is unchanged down to the context of each change.
func passages(edits []textdiff.Edit[token]) [][]Change {
	all := [][]Change{nil}
	add := func(op string, html template.HTML) { all[len(all)-1] = append(all[len(all)-1], Change{op, html}) }
	for i, edit := range edits {
		changed, tokens := edit.Op != textdiff.Equal, edit.Tokens
		if changed || len(tokens) < 3*around {
			add(edit.Op, render(tokens, changed))
			continue
		}
		if i > 0 {
			add(edit.Op, render(tokens[:around], false)+" …")
		}
		if i > 0 && i < len(edits)-1 {
			all = append(all, nil)
		}
		if i < len(edits)-1 {
			add(edit.Op, "… "+render(tokens[len(tokens)-around:], false))
		}
	}
	return all
}

var styleTags = []struct {
	style style
	tag   string
}{{bold, "b"}, {italic, "i"}, {underlined, "u"}, {struck, "s"}, {code, "code"}, {raised, "sup"}, {lowered, "sub"}, {described, "small"}}

func render(tokens []token, changed bool) template.HTML {
	var out strings.Builder
	// A line break that is all of a change needs a sign to be seen.
	bare := changed && !slices.ContainsFunc(tokens, func(t token) bool { return t != lineEnd && t != space })
	for _, t := range tokens {
		switch {
		case t == lineEnd && bare:
			out.WriteString("¶\n")
		case t.kind == word:
			html := markup.Escape(t.text)
			for _, s := range styleTags {
				if t.style&s.style != 0 {
					html = "<" + s.tag + ">" + html + "</" + s.tag + ">"
				}
			}
			out.WriteString(html)
		case t.kind == formula:
			out.WriteString(piece(string(booktext.Title(t.text))))
		case t.kind == picture && strings.HasPrefix(t.text, "data:image/"), t.kind == picture && !markup.IsExternal(t.text):
			out.WriteString(piece(image(t.text)))
		case t.kind == drawing: // as an image it can run no script and restyle nothing
			out.WriteString(piece(image("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(t.text)))))
		case t.kind == picture, changed:
			out.WriteString(" <small>[" + labels[t.kind] + " <bdi>" + markup.Escape(t.text) + "</bdi>]</small>")
		}
	}
	return template.HTML(out.String())
}

var labels = map[kind]string{picture: "picture at", link: "link to", file: "file at"}

func piece(html string) string { return `<span class="difference-piece">` + html + `</span>` }

func image(address string) string {
	return xmltree.Outer(xmltree.NewElement(xmltree.XHTML, "img", "src", address, "alt", "A picture", "loading", "lazy"))
}

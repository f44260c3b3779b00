package booktext

import (
	"html/template"
	"slices"
	"strings"

	"pressmark/internal/format/html5"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/mathml"
	"pressmark/internal/format/xmltree"
)

const inlineNames = `b bdi cite code em i mark rb rp rt ruby small span strong sub sup `

var (
	inline = markup.NewNames(inlineNames)
	prose  = markup.NewNames(inlineNames + `a blockquote br div li ol p ul`)
	// keptClasses are the classes by which a baked title shows its number, and a search its matches.
	keptClasses = markup.NewNames(`os-number os-part-text os-divider os-text q-match`)
	// unsafeMathAttrs are the attributes with which a formula could link elsewhere, or break out of its line.
	unsafeMathAttrs = markup.NewNames(`id class style href role color mathcolor mathbackground mathsize fontsize display height depth width voffset lspace`)
)

// Title is a title's markup, with no link, block or design of its own.
func Title(title string) template.HTML {
	if !strings.ContainsAny(title, "<>&") {
		return template.HTML(title)
	}
	return template.HTML(xmltree.Inner(simplified(title, inline)))
}

// Summary is a summary's markup, with paragraphs and links but no design of its own.
func Summary(summary string) template.HTML {
	return template.HTML(xmltree.Inner(simplified(summary, prose)))
}

func simplified(fragment string, allowed markup.Names) *xmltree.Node {
	holder, err := xmltree.ParseFragment(markup.CleanInline(fragment))
	if err != nil {
		holder = element("div")
		holder.Head = markup.Text(fragment)
	}
	html5.Conform(holder, element("head"), holder)
	for _, n := range slices.Collect(holder.Descendants()) {
		n.Attrs = slices.DeleteFunc(n.Attrs, func(a xmltree.Attr) bool { return !keepsAttr(n, a) })
		switch {
		case n.Local == "math":
			mathml.ToCore(n)
		case n.Space == xmltree.MathML:
		case n.Local == "br" && !allowed["br"]:
			n.Local, n.Head = "span", " "
		case n.Space != xmltree.XHTML || !allowed[n.Local]:
			n.Space, n.Local, n.Attrs = xmltree.XHTML, "span", nil
		}
	}
	return holder
}

func keepsAttr(n *xmltree.Node, a xmltree.Attr) bool {
	if n.Space == xmltree.MathML {
		return a.Space == "" && !unsafeMathAttrs[a.Local] && !strings.HasPrefix(a.Local, "aria-")
	}
	return a.Space == "" && (a.Local == "lang" || a.Local == "dir" || a.Local == "href" && n.Local == "a" || a.Local == "class" && keptClasses[a.Value])
}

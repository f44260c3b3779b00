// Package booktext embeds a book's markup in a page of the site. The book keeps
// its design, and can neither restyle the site nor pass for a part of it.
//
// A page stands in the elements pm-text, pm-html and pm-body. Sanitising lets no
// book have these, so none can close them or be taken for them.
package booktext

import (
	"cmp"
	"fmt"
	"html/template"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"pressmark/internal/format/html5"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/mathml"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/fulltext"
	"pressmark/readapi/wire"
)

// styledAttribute marks a page that has a design of its own, to which the site adds no look.
const styledAttribute = "data-styled"

// Options describe the site around a page.
type Options struct {
	// Title is markup, for a page that has no heading of its own.
	Title    string
	Language string
	// Classes are those that the site's own style sheets use.
	Classes markup.Names
	// Sheet reads a style sheet of the book. One that is absent is empty.
	Sheet func(address string) ([]byte, error)
	// Picture, if set, describes the image at an address. It is called from several goroutines.
	Picture func(address string) (Picture, error)
	// Link gives the address to write for one that leads to another page.
	Link func(address string) string
	// Marked, if set, finds the words to mark.
	Marked *fulltext.Matcher
}

// Page is ready to stand inside a pm-text element.
type Page struct {
	HTML  template.HTML
	Style template.CSS
	// Flow is the writing mode if it is vertical.
	Flow string
	// Width and Height are those of a fixed layout, in pixels.
	Width, Height string
}

// Embed takes a stored document, which was cleaned before it was stored.
func Embed(document []byte, opts Options) (Page, error) {
	root, err := xmltree.ParseStored(document)
	if err != nil {
		return Page{}, fmt.Errorf("read a stored page: %s", err.Error()) // not the caller's fault
	}
	root, head, body := normalized(root)
	styles := &styles{Options: opts, root: root, body: body}
	if err := styles.extract(); err != nil {
		return Page{}, err
	}
	page := Page{Style: template.CSS(styles.scoped()), Flow: styles.flow}
	page.Width, page.Height = fixedSize(head)
	head.Remove()
	if page.Style == "" {
		addHeading(body, opts.Title)
		root.RemoveAttr(styledAttribute)
	} else {
		root.SetAttr(styledAttribute, "")
	}
	for _, n := range append(slices.Collect(root.Descendants()), root) {
		opts.adapt(n, styles)
	}
	if err := opts.fitPictures(body, page.Width == "" && page.Flow == ""); err != nil {
		return Page{}, err
	}
	root.SetAttr("lang", cmp.Or(root.Attr("lang"), opts.Language))
	root.SetAttr("dir", cmp.Or(root.Attr("dir"), direction(cmp.Or(body.Attr("lang"), root.Attr("lang")))))
	if opts.Marked != nil {
		Mark(body, opts.Marked, cmp.Or(body.Attr("lang"), root.Attr("lang")))
	}
	root.Local, body.Local = "pm-html", "pm-body"
	page.HTML = template.HTML(xmltree.Outer(root))
	return page, nil
}

var rightToLeft = markup.NewNames(`Adlm Arab Hebr Mand Nkoo Rohg Samr Syrc Thaa`)

// direction trusts the language before the first letter, which may be that of a foreign title.
func direction(code string) string {
	if script, _ := language.Make(code).Script(); rightToLeft[script.String()] {
		return "rtl"
	}
	return "auto"
}

func named(local string) func(*xmltree.Node) bool {
	return func(n *xmltree.Node) bool { return n.Is(xmltree.XHTML, local) }
}

func element(local string) *xmltree.Node { return xmltree.NewElement(xmltree.XHTML, local) }

// normalized restructures the document so that an HTML parser builds the same tree.
func normalized(stored *xmltree.Node) (root, head, body *xmltree.Node) {
	root, head, body = element("html"), cmp.Or(stored.Find(named("head")), element("head")), cmp.Or(stored.Find(named("body")), stored)
	if head.Parent != nil {
		head.Remove()
	}
	if body != stored {
		root.Attrs = stored.Attrs
		body.Remove()
	}
	root.Append(head)
	root.Append(body)
	var groups []*xmltree.Node // which Conform turns into divs
	for _, n := range slices.Collect(root.Descendants()) {
		if types, has := n.LookupAttr(xmltree.OPS, "type"); has {
			n.SetAttr(typeAttribute, types)
		}
		if n.Attr("data-type") == "metadata" && n != body {
			markup.Drop(n)
		} else if n.Local == "hgroup" && n.Find(func(e *xmltree.Node) bool { return e.Local == "hgroup" }) == nil {
			groups = append(groups, n)
		}
	}
	html5.Conform(root, head, body)
	for _, group := range groups {
		if group.Local == "div" {
			group.Local = "hgroup"
		}
	}
	return root, head, body
}

var viewportSide = regexp.MustCompile(`\b(width|height)\s*=\s*([1-9]\d{0,4})(?:\D|$)`)

func fixedSize(head *xmltree.Node) (width, height string) {
	sides := map[string]string{}
	if meta := head.Find(func(n *xmltree.Node) bool { return n.Attr("name") == "viewport" }); meta != nil {
		for _, side := range viewportSide.FindAllStringSubmatch(meta.Attr("content"), -1) {
			sides[side[1]] = side[2]
		}
	}
	if len(sides) < 2 {
		return "", ""
	}
	return sides["width"], sides["height"]
}

// addHeading shows the title on a page that leaves this to the site.
func addHeading(body *xmltree.Node, title string) {
	if text := markup.Text(title); text != "" && !markup.ShowsTitle(body, text) {
		heading := element("h1")
		heading.TakeContent(simplified(title, inline))
		body.Prepend(heading)
	}
}

func (opts Options) adapt(n *xmltree.Node, styles *styles) {
	for i, a := range n.Attrs {
		switch a.Local {
		case "id":
			n.Attrs[i].Value = ownID(a.Value)
		case "aria-labelledby", "aria-describedby":
			n.Attrs[i].Value = eachWord(a.Value, ownID)
		case "class":
			n.Attrs[i].Value = eachWord(a.Value, opts.ownClass)
		case "href":
			n.Attrs[i].Value = opts.relink(a.Value)
		case "style":
			n.Attrs[i].Value = styles.inline(a.Value, n.Space != xmltree.SVG)
		}
	}
	switch n.Local {
	case "math":
		mathml.ToCore(n)
	case "object", "embed":
		moveID(n)
	}
	dropRemoteFiles(n)
	for _, colour := range [][2]string{{"mathcolor", "color:"}, {"mathbackground", "background-color:"}} {
		if value := n.Attr(colour[0]); value != "" {
			n.SetAttr("style", styles.inline(colour[1]+value, true)+n.Attr("style"))
			n.RemoveAttr(colour[0])
		}
	}
}

func eachWord(list string, change func(string) string) string {
	words := strings.Fields(list)
	for i, word := range words {
		words[i] = change(word)
	}
	return strings.Join(words, " ")
}

const sitePrefix, bookPrefix = "pm-", "book-"

func ownID(id string) string {
	if strings.HasPrefix(id, sitePrefix) {
		return bookPrefix + id
	}
	return id
}

func (opts Options) ownClass(class string) string {
	if opts.Classes[class] {
		return bookPrefix + class
	}
	return class
}

// Fragment is the end of an address that leads to an element of an embedded page.
func Fragment(id string) string {
	return "#" + (&url.URL{Fragment: ownID(html5.ID(id))}).EscapedFragment()
}

func (opts Options) relink(href string) string {
	address, fragment, anchored := strings.Cut(href, "#")
	if address != "" && !strings.HasPrefix(address, "/contents/") {
		return href
	}
	if address != "" {
		address = opts.Link(address)
	}
	if id, err := url.PathUnescape(fragment); anchored && err == nil {
		return address + Fragment(id)
	}
	return address
}

// moveID gives an element's id to an anchor before it. An embedded file would hide the property of document that has its id.
func moveID(n *xmltree.Node) {
	if id := n.Attr("id"); id != "" {
		anchor := element("span")
		anchor.SetAttr("id", id)
		n.Parent.InsertBefore(anchor, n)
		n.RemoveAttr("id")
	}
}

func isRemote(address string) bool {
	return markup.IsExternal(address) && !strings.HasPrefix(strings.ToLower(markup.NormalizeURL(address)), "data:")
}

var media = markup.NewNames(`img audio video source track image`)

// dropRemoteFiles links to a picture on another host, which no page may load.
func dropRemoteFiles(n *xmltree.Node) {
	if !media[n.Local] {
		return
	}
	if source := n.Attr("src"); n.Local == "img" && isRemote(source) && !insideLink(n) {
		n.Local, n.Head = "a", cmp.Or(n.Attr("alt"), source)
		n.Attrs = slices.DeleteFunc(n.Attrs, func(a xmltree.Attr) bool { return a.Local != "id" })
		n.SetAttr("href", source)
	}
	markup.Relink(n, func(ref markup.Reference) string {
		if ref.Use == markup.File && isRemote(ref.URL) {
			return ""
		}
		return ref.URL
	})
}

func insideLink(n *xmltree.Node) bool {
	for n != nil && n.Local != "a" {
		n = n.Parent
	}
	return n != nil
}

// Mark marks what a matcher finds, and names the best passage wire.MatchID.
func Mark(body *xmltree.Node, words *fulltext.Matcher, language string) {
	best := words.MarkPassage(body, fulltext.LanguageOf(language), fulltext.Tag{Name: "mark", Class: wire.MatchID})
	if best != nil && best.Attr("id") != "" {
		moveID(best)
	}
	if best != nil {
		best.SetAttr("id", wire.MatchID)
	}
}

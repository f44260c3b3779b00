package pagediff

import (
	"cmp"
	"context"
	"crypto/sha256"
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/textdiff"
)

// token is the least that can change. Its text is a word, an address, or the markup of a formula or a drawing.
type token struct {
	text  string
	kind  kind
	style style
}

type kind uint8

const (
	word kind = iota
	formula
	picture
	drawing
	link
	file
)

type style uint8

const (
	bold style = 1 << iota
	italic
	underlined
	struck
	code
	raised
	lowered
	described // a picture's alternative text
)

var (
	space   = token{text: " "}
	cellEnd = token{text: " | "}
	lineEnd = token{text: "\n"}

	styles = map[string]style{
		"b": bold, "strong": bold, "h1": bold, "h2": bold, "h3": bold, "h4": bold, "h5": bold, "h6": bold, "i": italic, "em": italic,
		"u": underlined, "s": struck, "strike": struck, "del": struck, "code": code, "sup": raised, "sub": lowered, "rt": described,
	}
	unseen = markup.NewNames(`head rp script style`)
)

// page is a body as its reader meets it, with a digest of all its markup.
type page struct {
	tokens   []token
	skeleton [sha256.Size]byte
}

const comparing = "Comparing these versions"

func read(ctx context.Context, source []byte) (page, error) {
	if err := memory.Hold(ctx, comparing, 2*xmltree.Cost(source)); err != nil {
		return page{}, err
	}
	root, err := xmltree.ParseStored(source)
	if err != nil {
		root = markup.Parse(string(source))
	}
	normalize(root)
	if err := memory.Hold(ctx, comparing, 2*textdiff.Cost(root.Text())); err != nil {
		return page{}, err
	}
	var r reader
	r.element(root, 0)
	r.separate(lineEnd)
	for _, n := range root.All() {
		n.Head, n.Tail = markup.Collapse(n.Head), markup.Collapse(n.Tail)
	}
	return page{r.tokens[:max(0, len(r.tokens)-1)], sha256.Sum256([]byte(xmltree.Outer(root)))}, nil
}

// pinned is a link to one version of a page, which each upload pins anew.
var pinned = regexp.MustCompile(`^(/contents/[^@/#?]+)@[\d.]+`)

// normalize removes what differs between uploads of the same text, and what a page's description states.
func normalize(root *xmltree.Node) {
	for _, n := range root.All() {
		if n != root && (n.Attr("data-type") == "metadata" || n.Is(xmltree.XHTML, "title") || n.Local == "meta" && n.Attr("name") != "viewport") {
			n.Remove()
		}
		for child := n.FirstChild; child != nil; {
			next := child.Next
			if child.Kind != xmltree.Element {
				child.Remove()
			}
			child = next
		}
		if href := n.Attr("href"); href != "" {
			n.SetAttr("href", pinned.ReplaceAllString(href, "$1"))
		}
		slices.SortFunc(n.Attrs, func(a, b xmltree.Attr) int {
			return cmp.Or(cmp.Compare(a.Space, b.Space), cmp.Compare(a.Local, b.Local))
		})
	}
}

// reader gathers text until its style changes, so that markup within a word does not split it.
type reader struct {
	tokens  []token
	pending strings.Builder
	style   style
}

func (r *reader) element(n *xmltree.Node, s style) {
	switch address := cmp.Or(n.Attr("src"), n.Attr("data")); {
	case unseen[n.Local]:
	case n.Local == "math":
		r.add(token{text: canonical(n), kind: formula})
	case n.Local == "img":
		r.add(token{text: address, kind: picture})
		r.text(" "+n.Attr("alt")+" ", described)
	case n.Local == "svg":
		r.drawing(n)
	case markup.IsBlock(n):
		r.separate(lineEnd)
		r.content(n, s)
		r.separate(lineEnd)
	default:
		r.content(n, s)
		if address != "" {
			r.add(token{text: address, kind: file})
		} else if href := n.Attr("href"); href != "" {
			r.add(token{text: href, kind: link})
		} else if (n.Local == "td" || n.Local == "th") && n.Next != nil {
			r.separate(cellEnd)
		}
	}
}

func (r *reader) content(n *xmltree.Node, s style) {
	s |= styles[n.Local]
	n.Visit(func(text string) { r.text(text, s) }, func(child *xmltree.Node) { r.element(child, s) })
}

// drawing takes one that frames pictures for those pictures, as it could not load them.
func (r *reader) drawing(svg *xmltree.Node) {
	if svg.Find(xmltree.Named("image")) == nil {
		r.add(token{text: string(xmltree.Document(svg.Clone())), kind: drawing})
		return
	}
	for n := range svg.Descendants() {
		if address, _ := n.LookupAttr(xmltree.XLink, "href"); n.Local == "image" {
			r.add(token{text: cmp.Or(address, n.Attr("href")), kind: picture})
		}
	}
	r.text(" "+markup.TextOf(svg)+" ", described)
}

// canonical is the same for two formulas that differ only in ids, annotations or indentation.
func canonical(math *xmltree.Node) string {
	math = math.Clone()
	for _, n := range math.All() {
		n.RemoveAttr("id")
		n.Head, n.Tail = markup.Collapse(n.Head), markup.Collapse(n.Tail)
		if strings.HasPrefix(n.Local, "annotation") && n.Prev != nil {
			n.Remove()
		}
	}
	return xmltree.Outer(math)
}

func (r *reader) text(text string, s style) {
	if s != r.style {
		r.flush()
	}
	r.style = s
	r.pending.WriteString(text)
}

func (r *reader) flush() {
	for text := range textdiff.Split(r.pending.String()) {
		if markup.Collapse(text) != "" {
			r.tokens = append(r.tokens, token{text: text, style: r.style})
		} else if last := r.last(); last != space && last != lineEnd && last != cellEnd {
			r.tokens = append(r.tokens, space)
		}
	}
	r.pending.Reset()
}

func (r *reader) last() token {
	if len(r.tokens) == 0 {
		return lineEnd
	}
	return r.tokens[len(r.tokens)-1]
}

func (r *reader) add(t token) {
	r.flush()
	r.tokens = append(r.tokens, t)
}

// separate ends a line or a cell, which makes a space before it needless.
func (r *reader) separate(end token) {
	if r.flush(); r.last() == space {
		r.tokens = r.tokens[:len(r.tokens)-1]
	}
	if r.last() != lineEnd || end == cellEnd {
		r.tokens = append(r.tokens, end)
	}
}

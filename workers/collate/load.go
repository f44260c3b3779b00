package collate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"pressmark/domain/ident"
	"pressmark/internal/blob"
	"pressmark/internal/fault"
	"pressmark/internal/markup"
	"pressmark/internal/xmltree"
)

// load fills the div of one listing, and touches no other part of the book.
func (a *assembly) load(ctx context.Context, l *listing) (err error) {
	if l.body, err = a.readBody(ctx, l); err != nil {
		return fmt.Errorf("the page %q (%s): %w", markup.Text(l.node.Title), l.node.Ident(), err)
	}
	l.bodyID = l.body.Attr("id")
	l.div.TakeContent(l.body)
	a.inheritAttributes(l)
	a.makeIDsUnique(l.div)
	l.div.Prepend(metadata(l.node.Ident(), cmp.Or(l.node.Title, markup.Escape(l.page.Metadata.Title)), l.page))
	return a.weigh(l.div)
}

func (a *assembly) readBody(ctx context.Context, l *listing) (*xmltree.Node, error) {
	if l.page.Body == "" {
		return a.withdrawn(l), nil
	}
	data, err := blob.Bytes(ctx, a.blobs, l.page.Body)
	if errors.Is(err, blob.ErrPurged) {
		return a.withdrawn(l), nil
	} else if err != nil {
		return nil, err
	}
	root, err := xmltree.Parse(data, xmltree.Limits{MaxBytes: int64(len(data)), MaxNodes: a.limits.Nodes, MaxDepth: a.limits.Depth})
	if err != nil {
		return nil, err
	}
	if body := root.Child(xmltree.Named("body")); body != nil {
		return body, nil
	}
	return nil, fault.New(fault.Invalid, "it has no body")
}

func (a *assembly) withdrawn(l *listing) *xmltree.Node {
	body := newDocument(markup.Text(l.node.Title), a.work.Metadata.Language)
	addMarkup(add(body, "div", "data-type", "document-title"), l.node.Title)
	add(body, "p", "class", "withdrawn", "lang", "en").AddText("This page has been withdrawn.")
	return body
}

// inheritAttributes gives the div what its content had from html and body.
func (a *assembly) inheritAttributes(l *listing) {
	html := l.body.Parent
	if language := html.Attr("lang"); language != "" && language != a.work.Metadata.Language {
		l.div.SetAttr("lang", language)
	}
	if direction := html.Attr("dir"); direction != "" {
		l.div.SetAttr("dir", direction)
	}
	for _, attr := range l.body.Attrs {
		if attr.Space != "" || attr.Local != "id" && attr.Local != "data-type" && !strings.HasPrefix(attr.Local, "item") {
			l.div.SetAttrNS(attr.Space, attr.Local, attr.Value)
		}
	}
}

// weigh adds a part to the size of the book, which a page listed again and
// again could otherwise raise without bound.
func (a *assembly) weigh(part *xmltree.Node) error {
	var nodes, bytes int
	for n := range part.Descendants() {
		nodes, bytes = nodes+1, bytes+len(n.Head)+len(n.Tail)
		for _, attr := range n.Attrs {
			bytes += len(attr.Local) + len(attr.Value)
		}
	}
	if a.nodes.Add(int64(nodes)) > int64(a.limits.Nodes) {
		return fault.New(fault.TooLarge, "the book is over the limit of %d nodes for a bake", a.limits.Nodes)
	}
	if a.bytes.Add(int64(bytes)) > a.limits.Bytes {
		return fault.New(fault.TooLarge, "the book is over the limit of %d bytes of text for a bake", a.limits.Bytes)
	}
	return nil
}

const (
	autoPrefix   = "auto_"
	contentsPath = "/contents/"
)

// Recipes link to these, so they all get an id.
var (
	linkableNames = markup.NewNames("p dl dt dd table div section figure blockquote q code pre object img audio video")
	linkableTypes = markup.NewNames(`equation list exercise rule example note footnote-number footnote-ref
		problem solution media proof statement commentary`)
)

// makeIDsUnique puts the page's id into every id on it, and turns links to
// pages of the book into links within the document.
func (a *assembly) makeIDsUnique(page *xmltree.Node) {
	identifyAnchors(page)
	prefix, taken := autoPrefix+page.Attr("id")+"_", idsIn(page)
	number := 0
	for n := range page.Descendants() {
		if id := n.Attr("id"); id != "" {
			n.SetAttr("id", prefix+id)
		} else if linkableNames[n.Local] && n.Space == xmltree.XHTML || linkableTypes[n.Attr("data-type")] {
			n.SetAttr("id", prefix+freeNumber("", &number, taken))
		}
		if href := n.Attr("href"); href != "" {
			n.SetAttr("href", a.inward(href, prefix, taken))
		}
		renameReferences(n, func(id string) string {
			if taken[id] {
				return prefix + id
			}
			return id
		})
	}
}

func idsIn(page *xmltree.Node) map[string]bool {
	ids := map[string]bool{}
	for n := range page.Descendants() {
		if id := n.Attr("id"); id != "" {
			ids[id] = true
		}
	}
	return ids
}

// freeNumber raises a counter until base and its value make an id that is not taken.
func freeNumber(base string, counter *int, taken map[string]bool) string {
	for {
		id := base + strconv.Itoa(*counter)
		if *counter++; !taken[id] {
			return id
		}
	}
}

func (a *assembly) inward(href, prefix string, own map[string]bool) string {
	path, fragment, _ := strings.Cut(href, "#")
	if decoded, err := url.PathUnescape(fragment); err == nil && !own[fragment] {
		fragment = decoded
	}
	if path == "" && fragment != "" {
		return "#" + prefix + fragment
	}
	address, isPage := strings.CutPrefix(path, contentsPath)
	if !isPage {
		return href
	}
	switch target, err := ident.Parse(address); {
	case err != nil || a.first[target.UUID] == nil:
		return href
	case fragment == "":
		return "#" + target.UUID.String()
	default:
		return "#" + autoPrefix + target.UUID.String() + "_" + fragment
	}
}

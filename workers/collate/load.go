package collate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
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

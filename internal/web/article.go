package web

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"slices"

	"pressmark/internal/blob"
	"pressmark/internal/xmltree"
)

// article is the body of a stored page, which was cleaned before it was stored.
type article struct {
	Title               string // empty if the body has a heading of its own
	Language, Direction string
	Body                template.HTML
}

// article leaves the book's style sheets out, so that it cannot restyle the site.
func (s *Site) article(ctx context.Context, hash blob.Hash, title string, nav *navigation) (*article, error) {
	document, err := blob.Bytes(ctx, s.Blobs, hash)
	if err != nil {
		return nil, err
	}
	root, err := xmltree.Parse(document, xmltree.Limits{MaxBytes: int64(len(document)) + 1})
	if err != nil {
		return nil, fmt.Errorf("read the stored page %s: %s", hash, err.Error())
	}
	body := cmp.Or(root.Find(func(n *xmltree.Node) bool { return n.Is(xmltree.XHTML, "body") }), root)
	a := &article{Title: title, Language: cmp.Or(body.Attr("lang"), root.Attr("lang")), Direction: cmp.Or(body.Attr("dir"), root.Attr("dir"), "auto")}
	for _, n := range slices.Collect(body.Descendants()) {
		switch {
		case n.Local == "style" || n.Local == "link":
			n.Remove()
		case n.Local == "a" && n.Attr("href") != "":
			n.SetAttr("href", nav.within(n.Attr("href")))
		case n.Local == "h1" || n.Local == "h2" || n.Attr("data-type") == "document-title":
			a.Title = ""
		}
	}
	a.Body = template.HTML(xmltree.Inner(body))
	return a, nil
}

package collate

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
)

// Book is a book held as one document, as recipes see it.
type Book struct {
	Root *xmltree.Node

	work     content.Published
	listings []*listing
	first    map[uuid.UUID]*listing // of each page
}

// listing is one place of a page in the tree.
type listing struct {
	node   content.Node
	page   content.Published // zero if it was withdrawn
	div    *xmltree.Node
	body   *xmltree.Node // of the page's own document, left empty
	bodyID string
}

type assembly struct {
	*Book
	blobs  blob.Store
	pages  map[uuid.UUID]content.Published
	limits Limits
	times  map[uuid.UUID]int // how often each page is listed

	nodes, bytes atomic.Int64
}

// Assemble joins a book's pages, as Bake takes them, into one document.
func Assemble(ctx context.Context, blobs blob.Store, book content.Published, pages map[uuid.UUID]content.Published,
	limits Limits,
) (*Book, error) {
	a := &assembly{
		Book:  &Book{work: book, first: map[uuid.UUID]*listing{}},
		blobs: blobs, pages: pages, limits: limits.WithDefaults(), times: map[uuid.UUID]int{},
	}
	body := newDocument(book.Metadata.Title, book.Metadata.Language)
	a.Root = body.Parent
	body.Append(metadata(book.Ident(), markup.Escape(book.Metadata.Title), book))
	if err := a.outline(body, add(body, "nav", "id", "toc"), book.Contents); err != nil {
		return nil, err
	}
	if err := inParallel(ctx, a.listings, a.load); err != nil {
		return nil, err
	}
	return a.Book, nil
}

// outline adds nodes to the table of contents and to the text, with empty pages.
func (a *assembly) outline(parent, toc *xmltree.Node, nodes []content.Node) error {
	list := add(toc, "ol")
	for _, node := range nodes {
		entry := add(list, "li", "cnx-archive-uri", node.Ident().String(), "cnx-archive-shortid", node.Ident().Short())
		if node.Kind != content.Chapter {
			addMarkup(add(entry, "a", "href", node.Ident().String()+".xhtml"), node.Title)
			a.list(parent, node)
			continue
		}
		addMarkup(add(entry, "span"), node.Title)
		div := a.container(parent, node)
		if err := cmp.Or(a.weigh(div), a.outline(div, entry, node.Contents)); err != nil {
			return err
		}
	}
	return nil
}

func (a *assembly) container(parent *xmltree.Node, node content.Node) *xmltree.Node {
	kind := "chapter"
	if slices.ContainsFunc(node.Contents, func(n content.Node) bool { return n.Kind == content.Chapter }) {
		kind = "unit"
	}
	div := add(parent, "div", "data-type", kind, "id", node.UUID.String())
	div.Append(metadata(node.Ident(), node.Title, a.work))
	addMarkup(add(div, "h1", "data-type", "document-title"), node.Title)
	return div
}

// list gives a repeated page an id of its own, so that links lead to the first.
func (a *assembly) list(parent *xmltree.Node, node content.Node) {
	l, id := &listing{node: node, page: a.pages[node.UUID]}, node.UUID.String()
	if a.times[node.UUID]++; a.times[node.UUID] == 1 {
		a.first[node.UUID] = l
	} else {
		id += "-" + strconv.Itoa(a.times[node.UUID])
	}
	l.div = add(parent, "div", "data-type", "page", "id", id)
	a.listings = append(a.listings, l)
}

// newDocument returns the empty body of an XHTML document.
func newDocument(title, language string) *xmltree.Node {
	html := xmltree.NewElement(xmltree.XHTML, "html")
	if language != "" {
		html.SetAttr("lang", language)
	}
	add(add(html, "head"), "title").AddText(title)
	return add(html, "body")
}

// add appends an element with attributes, given as names and values in turn.
func add(parent *xmltree.Node, name string, attrs ...string) *xmltree.Node {
	n := xmltree.NewElement(xmltree.XHTML, name, attrs...)
	parent.Append(n)
	return n
}

// addMarkup appends XHTML, or as text what is not.
func addMarkup(parent *xmltree.Node, xhtml string) {
	if parsed, err := xmltree.ParseFragment(xhtml); err == nil {
		parent.TakeContent(parsed)
	} else {
		parent.AddText(xhtml)
	}
}

func typed(dataType string) func(*xmltree.Node) bool {
	return func(n *xmltree.Node) bool { return n.Attr("data-type") == dataType }
}

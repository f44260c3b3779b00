package intake

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// spineItem is a page of an ordinary EPUB.
type spineItem struct {
	*epub.Item
	id    uuid.UUID
	entry *tocEntry // the first in the table of contents that leads here

	// Known once the page is read:
	title       string // plain text
	continues   string // the title that it continues, if it has none of its own
	ids         map[string]bool
	entryInside bool // the entry leads well past the top

	// Known once the tree is built:
	chapters []*tocEntry
	sections []*section
}

func (o *ordinary) readSpine() {
	for _, id := range o.pkg.Spine {
		chain := o.pkg.WithFallbacks(id)
		if len(chain) == 0 {
			o.warn(o.pkg.Path, "the spine names %q, which is no file in the manifest", id)
			continue
		}
		if o.container.IsColophon(chain[0].File) {
			continue
		}
		item := &spineItem{Item: o.chooseDisplayable(chain)}
		if o.byEntry[item.Entry] != nil {
			o.warn(o.pkg.Path, "%s is in the spine more than once, and is published once", item.Path)
			continue
		}
		o.spine, o.byEntry[item.Entry] = append(o.spine, item), item
		for _, alternative := range chain {
			if alternative.Entry != nil && !isDocument(alternative) {
				o.byEntry[alternative.Entry] = cmp.Or(o.byEntry[alternative.Entry], item)
			}
		}
	}
	if len(o.spine) == 0 {
		o.invalid("%s has no page in its spine", o.pkg.Path)
	}
}

// chooseDisplayable picks from an item and its fallbacks: a document or a drawing, else
// an image. Anything else is accepted only if it parses as XHTML.
func (o *ordinary) chooseDisplayable(chain []*epub.Item) *epub.Item {
	for _, fits := range []func(*epub.Item) bool{
		func(item *epub.Item) bool { return isDocument(item) || item.MediaType == epub.SVG },
		isImage,
		func(item *epub.Item) bool { return strings.Contains(item.MediaType+path.Ext(item.Path), "ml") },
	} {
		if at := slices.IndexFunc(chain, func(item *epub.Item) bool { return item.Entry != nil && fits(item) }); at >= 0 {
			return chain[at]
		}
	}
	if chain[0].Entry == nil {
		o.fail(epub.MissingFileError(chain[0].File))
	}
	o.invalid("%s is in the spine, but is %s and has no fallback in XHTML", chain[0].Path, chain[0].MediaType)
	return chain[0]
}

func isImage(item *epub.Item) bool { return strings.HasPrefix(item.MediaType, "image/") }

// load reads a spine item. A drawing or an image gets a page around it.
func (o *ordinary) load(item *spineItem) page {
	var shown *xmltree.Node
	if isImage(item.Item) && item.MediaType != epub.SVG {
		shown = element("img")
		shown.SetAttr("src", "./"+url.PathEscape(path.Base(item.Path)))
		shown.SetAttr("alt", "")
		o.addBarrier(ruleImageText, item.Path, 0, "The image is a page by itself, and so has no text alternative.")
	} else if shown = o.parse(item.File); shown.Local != "svg" {
		return o.newPage(item.File, withoutExportMarkup(shown))
	}
	root := element("html")
	root.Append(shown)
	return o.newPage(item.File, root)
}

// withoutExportMarkup takes out the headings and style that an export gave a page.
func withoutExportMarkup(root *xmltree.Node) *xmltree.Node {
	for n := range root.Descendants() {
		if _, added := n.LookupAttr("", epub.AddedAttr); added {
			markup.Drop(n)
		}
	}
	return root
}

func (o *ordinary) readPage(index int) content.Work {
	defer memory.Step(o.ctx)()
	item, book := o.spine[index], o.book.Metadata
	p := o.load(item)
	o.chooseTitle(index, p)
	item.indexAnchors(p)
	m := content.Metadata{
		Title: item.title, Language: o.pageLanguage(item, p),
		Progression: book.Progression, Created: book.Created, License: book.License, Credits: content.WithoutORCIDs(book.Credits),
	}
	o.readOwnCredit(item, p.head, &m)
	p.rewriteHead(m)
	l := &linker{linkScope: o.linkScope, base: item.File}
	markup.Relink(p.root, l.resolve)
	o.anchors = append(o.anchors, l.anchors...)
	work := content.Work{
		Kind: content.Page, UUID: item.id, Metadata: m, Source: o.field(o.pkg.Path, "file name", item.Path),
		Body: o.stageBody(p.root), Resources: resources(l.dependencies),
	}
	work.Fingerprint = o.fingerprint(work)
	o.keepVersion(&work, o.oldPages[item.id], content.Edition{})
	return work
}

// pageLanguage is the page's own, unless that only repeats the package's, which was corrected.
func (o *ordinary) pageLanguage(item *spineItem, p page) string {
	own, book := cmp.Or(languageTagOf(languageOf(p.body)), languageTagOf(languageOf(p.root))), o.book.Metadata.Language
	if old := o.oldPages[item.id]; old != nil && own == o.stated.Language && old.Metadata.Language == book {
		return book
	}
	return cmp.Or(own, book)
}

// indexAnchors notes the page's ids, and how far down its entry leads.
func (s *spineItem) indexAnchors(p page) {
	const nearTop = 300 // bytes of text, such as a page number or an ornament
	s.ids = map[string]bool{}
	above := 0
	for n := range p.root.Descendants() {
		if n.Prev != nil {
			above += len(strings.TrimSpace(n.Prev.Tail))
		}
		for _, id := range []string{n.Attr("id"), n.Attr("name")} {
			if id != "" && !s.ids[id] {
				s.ids[strings.Clone(id)] = true
				s.entryInside = s.entryInside || s.entry != nil && s.entry.fragment == id && above > nearTop
			}
		}
		if n.Parent != p.head {
			above += len(strings.TrimSpace(n.Head))
		}
	}
}

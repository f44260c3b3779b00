package collate

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
)

// bakedPage is a page that is being split off the baked document.
type bakedPage struct {
	node  content.Node
	id    string // of its div
	title string
	div   *xmltree.Node

	ids       map[string]string        // as they are on the page, by what they were in the book
	copies    map[*xmltree.Node]string // the suffix that a recipe gave to the id of each copy
	deadLinks []string
	body      blob.Hash
}

// maxDeadLinks is how many dead links are listed; the rest are counted.
const maxDeadLinks = 100

func (s *splitter) store(ctx context.Context, blobs blob.Store) (pages []content.BakedPage, warnings []string, err error) {
	if err := inParallel(ctx, s.pages, func(_ context.Context, l *bakedPage) error { l.localizeIDs(); return nil }); err != nil {
		return nil, nil, err
	}
	owners, distinct := s.index()
	err = inParallel(ctx, distinct, func(ctx context.Context, l *bakedPage) (err error) {
		s.relink(l, owners)
		l.body, err = blob.PutBytes(ctx, blobs, s.document(l))
		return err
	})
	for _, l := range distinct {
		pages = append(pages, content.BakedPage{
			Ident: l.node.Ident(), Composite: l.node.Kind == content.Composite, Title: l.title, Body: l.body,
		})
		warnings = append(warnings, l.deadLinks...)
	}
	if unlisted := len(warnings) - maxDeadLinks; unlisted > 0 {
		warnings = append(warnings[:maxDeadLinks], fmt.Sprintf("%d more dead links are not listed", unlisted))
	}
	return pages, warnings, err
}

// index finds the page of each id and detaches the pages, each UUID once.
func (s *splitter) index() (owners map[string]*bakedPage, distinct []*bakedPage) {
	owners = map[string]*bakedPage{}
	seen := map[uuid.UUID]bool{}
	for _, l := range s.pages {
		l.div.Remove()
		for id := range l.ids {
			if owners[id] == nil {
				owners[id] = l
			}
		}
		if !seen[l.node.UUID] {
			seen[l.node.UUID], distinct = true, append(distinct, l)
		}
	}
	return owners, distinct
}

func (s *splitter) relink(l *bakedPage, owners map[string]*bakedPage) {
	for n := range l.div.Descendants() {
		renameReferences(n, func(old string) string { return l.referent(n, old) })
		old, internal := strings.CutPrefix(n.Attr("href"), "#")
		switch owner := owners[old]; {
		case !internal || old == "":
		case l.ids[old] != "":
			n.SetAttr("href", l.linkTo(l.node.UUID, l.ids[old]))
		case owner == nil:
			n.SetAttr("href", s.unknownTarget(l, old))
		case old == owner.id:
			n.SetAttr("href", contentsPath+owner.node.UUID.String())
		default:
			n.SetAttr("href", l.linkTo(owner.node.UUID, owner.ids[old]))
		}
	}
}

// referent is the new id, on this page, of the element that n refers to as old.
// Inside a copy that a recipe made, it is the id of that element's copy.
func (l *bakedPage) referent(n *xmltree.Node, old string) string {
	for ; n != nil; n = n.Parent {
		if id := l.ids[old+l.copies[n]]; id != "" && l.copies[n] != "" {
			return id
		}
	}
	_, written, _ := splitID(old)
	return cmp.Or(l.ids[old], l.ids[old+copySuffix], written)
}

func (l *bakedPage) linkTo(page uuid.UUID, id string) string {
	fragment := "#" + (&url.URL{Fragment: id}).EscapedFragment()
	if page == l.node.UUID {
		return fragment
	}
	return contentsPath + page.String() + fragment
}

// unknownTarget leaves a link as its author wrote it.
func (s *splitter) unknownTarget(l *bakedPage, old string) string {
	pageID, id, _ := splitID(old)
	page, err := ident.ParseUUID(pageID)
	if err != nil {
		page = l.node.UUID
	}
	href := l.linkTo(page, id)
	if source := s.first[page]; source == nil || source.bodyID != id {
		l.deadLinks = append(l.deadLinks, fmt.Sprintf("the link to %.200s on the page %q (%s) leads nowhere", href, l.title, l.node.UUID))
	}
	return href
}

// document puts a page back in its own html, head and body, and cleans it.
func (s *splitter) document(l *bakedPage) []byte {
	var body *xmltree.Node
	if source := s.first[l.node.UUID]; source != nil {
		body = source.body
	} else {
		body = newDocument(l.title, s.work.Metadata.Language)
		if s.work.Metadata.Progression == "rtl" {
			body.Parent.SetAttr("dir", "rtl")
		}
	}
	body.Append(l.div)
	markup.CleanPage(body.Parent)
	return xmltree.Document(body.Parent)
}

package intake

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// mustResolve lists the attributes in which a dead reference refuses the upload.
var mustResolve = markup.NewNames(`a@href img@src img@longdesc audio@src video@src source@src object@data embed@src
	span@data-src span@data-longdesc`)

// complete gives a page its body or a book its tree, and either its files.
func (u *cnxUpload) complete(d *cnxDocument) content.Work {
	work := d.work
	l := &linker{linkScope: d.scope, base: d.file}
	work.Metadata.Summary = l.relinkSummary(work.Metadata.Summary)
	if work.Kind == content.Book {
		work.Resources = append(u.bookFiles(d), resources(l.dependencies)...)
		work.Contents = u.tree(work, d.tree)
		work.Cover = coverAmong(work.Resources)
		return work
	}
	defer memory.Step(u.ctx)()
	p := u.cnxPage(d)
	l.onDeadReference = func(ref markup.Reference) bool {
		required := ref.Element != nil && mustResolve[ref.Element.Local+"@"+ref.Attribute]
		if required && len(u.submission.Problems) < maxProblems {
			u.refuse(publication.InvalidReference(xpath(ref.Element), storable(ref.URL)).In(work.UUID, d.file.Path))
		}
		return required
	}
	markup.Relink(p.root, l.resolve)
	work.Body, work.Resources = u.stageBody(p.root), resources(l.dependencies)
	return work
}

// cnxPage is the body without its metadata block, under a new head.
func (u *cnxUpload) cnxPage(d *cnxDocument) page {
	p := u.newPage(d.file, u.parse(d.file))
	if metadata := p.body.Find(isMetadataBlock); metadata != nil {
		metadata.Remove()
	}
	p.body.RemoveAttr("itemscope")
	p.body.RemoveAttr("itemtype")
	element("head").TakeContent(p.head)
	p.head.Attrs = nil
	p.rewriteHead(d.work.Metadata)
	return p
}

func (l *linker) relinkSummary(summary string) string {
	root, err := xmltree.ParseFragment(summary)
	if err != nil {
		l.fail(fmt.Errorf("%s: the summary: %w", l.base.Path, err))
		return ""
	}
	markup.Relink(root, l.resolve)
	return xmltree.Inner(root)
}

func (u *cnxUpload) tree(book content.Work, nodes []cnxNode) []content.Node {
	var tree []content.Node
	for _, n := range nodes {
		node := content.Node{Kind: content.Chapter, Title: n.title, Contents: u.tree(book, n.children)}
		if d := n.document; d != nil {
			node.Kind, node.UUID = content.Page, d.work.UUID
			node.Title = cmp.Or(n.title, markup.Escape(d.work.Metadata.Title))
			if d.pointer {
				target := u.pointerTarget(book, d)
				node.UUID, node.Version = target.UUID, target.Version
			}
		}
		tree = append(tree, node)
	}
	return tree
}

// pointerTarget finds the page that a pointer names. What the caller may not read is
// reported as missing.
func (u *cnxUpload) pointerTarget(book content.Work, pointer *cnxDocument) ident.Ident {
	name := lastSegment(pointer.uri)
	var target *content.Published
	if id, err := ident.Parse(name); err == nil {
		if uploaded := u.byID[id.UUID]; id.Version.IsZero() && uploaded != nil && uploaded.work.Kind == content.Page {
			return id
		}
		target = u.readable(id)
	}
	isPage := target != nil && target.Kind == content.Page
	problem := publication.InvalidPointer(name, target != nil, isPage)
	if isPage {
		if target.Access != access.Restricted || u.submission.Access == access.Restricted {
			u.checkHeld(*target, book, pointer.file.Path)
			return target.Ident()
		}
		problem.Message += "\nAn open book cannot hold a restricted page."
	}
	u.refuse(problem.In(book.UUID, pointer.file.Path))
	return ident.Ident{}
}

func (u *cnxUpload) bookFiles(book *cnxDocument) []content.Resource {
	var files []content.Resource
	for _, f := range book.files {
		item := book.scope.locate(book.file, f.href)
		if item == nil {
			u.refuse(publication.InvalidReference("//*[@data-type='resources']//a", f.href).In(book.work.UUID, book.file.Path))
			continue
		}
		file := u.verbatim(item).Resource
		file.Filename = cmp.Or(f.name, file.Filename)
		files = append(files, file)
	}
	return slices.Compact(files)
}

func coverAmong(files []content.Resource) string {
	for _, file := range files {
		if strings.HasPrefix(file.MediaType, "image/") && strings.Contains(strings.ToLower(file.Filename), "cover") {
			return file.SHA1
		}
	}
	return ""
}

// xpath gives a position only where an element has siblings of its name.
func xpath(n *xmltree.Node) string {
	if n.Parent == nil {
		return "/" + n.Local
	}
	position, count := 0, 0
	for sibling := range n.Parent.Children() {
		if sibling.Local == n.Local {
			count++
		}
		if sibling == n {
			position = count
		}
	}
	if count == 1 {
		return xpath(n.Parent) + "/" + n.Local
	}
	return fmt.Sprintf("%s/%s[%d]", xpath(n.Parent), n.Local, position)
}

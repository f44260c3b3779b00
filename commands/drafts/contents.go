package drafts

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/draft"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/postgres"
)

// Arrange makes one change to a draft's contents.
type Arrange struct {
	Caller   access.Caller `json:"-"`
	Book     uuid.UUID     `json:"-"`
	Revision string        `json:"revision"`
	Action   string        `json:"action"`
	At       draft.Place   `json:"at"`
	To       draft.Place   `json:"to"`
	Title    string        `json:"title"` // plain text
	// Source is a published page or book to add. Part picks a chapter or a page of that book.
	Source ident.Ident `json:"source"`
	Part   uuid.UUID   `json:"part"`
}

// Run returns the draft as it is afterwards.
func (cmd Arrange) Run(ctx context.Context, s *Service) (*Book, error) {
	return s.update(ctx, cmd.Caller, cmd.Book, func(b *Book) error {
		if err := b.checkRevision(cmd.Revision); err != nil {
			return err
		}
		if err := cmd.apply(ctx, b); err != nil {
			return err
		}
		return b.findPages(ctx)
	})
}

func (cmd Arrange) apply(ctx context.Context, b *Book) error {
	title, limit := markup.Collapse(postgres.Storable(cmd.Title)), b.s.Publishing.Limits.Intake.Text
	if slices.Contains([]string{"add-page", "add-chapter", "rename"}, cmd.Action) && (title == "" || len(title) > limit) {
		return fault.New(fault.Invalid, "Give a title, of up to %d bytes.", limit)
	}
	switch cmd.Action {
	case "add-page":
		return b.addPage(cmd.To, title)
	case "add-chapter":
		return b.Insert(cmd.To, content.Node{Kind: content.Chapter, Title: markup.Escape(title)})
	case "add":
		return b.addPublished(ctx, cmd.To, cmd.Source, cmd.Part)
	case "rename":
		return b.rename(ctx, cmd.At, title)
	case "move":
		return b.Move(cmd.At, cmd.To)
	case "remove":
		return b.Remove(cmd.At)
	case "restore":
		return b.Restore(cmd.At, cmd.To)
	case "reset":
		latest, err := b.contentsOf(ctx, b.Head)
		b.Reset(latest)
		b.Overtaken = false
		return err
	}
	return fault.New(fault.Invalid, "There is no action %.40q. The actions are add-page, add-chapter, add, rename, move, remove, restore and reset.", cmd.Action)
}

func (b *Book) addPage(to draft.Place, title string) error {
	heading := "h1"
	if recipe.ReuseIn(b.Work) == content.Rework {
		heading = "div" // which is what recipes number
	}
	p := &Page{Key: uuid.New()}
	b.setText(p, "<"+heading+` data-type="document-title">`+markup.Escape(title)+"</"+heading+">\n<p></p>\n", "")
	return b.Insert(to, content.Node{Kind: content.Page, UUID: p.Key, Title: markup.Escape(title)})
}

// rename also changes a heading that said the old title, unless the page is another book's, and so would need a copy.
func (b *Book) rename(ctx context.Context, at draft.Place, title string) error {
	entry, err := b.At(at)
	if err == nil {
		err = b.Rename(at, title)
	}
	_, edited := b.Edits[entry.UUID]
	p := b.Pages[entry.UUID]
	if err != nil || p == nil || p.Refusal != nil || !p.Own && !edited || p.Title == title {
		return err
	}
	text, err := b.text(ctx, p)
	if err != nil {
		return err
	}
	body, err := parse(ctx, text)
	if err != nil {
		return err
	}
	if heading := headingOf(body); heading != nil && markup.TextOf(heading) == p.Title {
		heading.Empty()
		heading.AddText(title)
		b.setText(p, xmltree.Inner(body), text)
	}
	return nil
}

func headingOf(body *xmltree.Node) *xmltree.Node {
	return body.Find(func(n *xmltree.Node) bool { return markup.Headings[n.Local] || n.Attr("data-type") == "document-title" })
}

func (b *Book) addPublished(ctx context.Context, to draft.Place, id ident.Ident, part uuid.UUID) error {
	source, err := b.s.readable(ctx, b.caller, id, "book or page")
	if err != nil {
		return err
	}
	whole := content.Node{Kind: content.Chapter, UUID: source.UUID, Title: markup.Escape(source.Metadata.Title), Contents: source.Contents}
	if source.Kind == content.Page {
		whole.Kind, whole.Version, source.UUID = content.Page, source.Version, uuid.Nil
	} else if source.Kind != content.Book {
		return fault.New(fault.Invalid, "“%s” is neither a book nor a page of one.", source.Metadata.Title)
	}
	nodes := slices.Collect(content.Walk([]content.Node{whole}))
	at := slices.IndexFunc(nodes, func(n content.Node) bool { return n.UUID == part || part == uuid.Nil })
	if at < 0 {
		return fault.New(fault.NotFound, "“%s” has no chapter or page %s.", source.Metadata.Title, part)
	}
	source.Contents = nodes[at : at+1]
	for page := range content.Leaves(source.Contents) {
		if err := b.checkMayHold(ctx, page); err != nil {
			return err
		}
	}
	entries, err := b.contentsOf(ctx, source.Published)
	if err != nil {
		return err
	}
	return b.Insert(to, entries...)
}

func (b *Book) checkMayHold(ctx context.Context, node content.Node) error {
	page, err := b.s.readable(ctx, b.caller, node.Ident(), "page, “"+markup.Text(node.Title)+"”,")
	if err != nil {
		return err
	}
	if page.Access == access.Restricted && b.Head.Access != access.Restricted {
		return fault.New(fault.Forbidden, "The page “%s” is for patrons only, and an open book cannot hold it.", page.Metadata.Title)
	}
	err = b.s.checkReuse(ctx, b.caller, page.Published, recipe.ReuseIn(b.Work), b.Work.Metadata.License)
	if license := page.Metadata.License; fault.Is(err, fault.Forbidden) && license.Obstacle(recipe.ReuseIn(b.Work), license) == "" {
		return fault.New(fault.Forbidden, "%w Give your book that licence first, in its description.", err)
	}
	return err
}

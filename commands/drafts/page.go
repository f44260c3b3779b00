package drafts

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/draft"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/merge"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
)

// Text is the content of a page's body, as XHTML.
type Text struct {
	Body     string `json:"body"`
	Revision string `json:"revision"`
}

func textOf(body string) Text { return Text{body, draft.Revision(body)} }

// Page finds a page of the draft that the caller may read.
func (b *Book) Page(key uuid.UUID) (*Page, error) {
	p := b.Pages[key]
	if p == nil {
		return nil, fault.New(fault.NotFound, "The draft has no such page. If it was removed, put it back in the contents.")
	}
	return p, p.Refusal
}

// Text is a page as it stands in the draft.
func (b *Book) Text(ctx context.Context, p *Page) (Text, error) {
	body, err := b.text(ctx, p)
	return textOf(body), err
}

func (b *Book) text(ctx context.Context, p *Page) (string, error) {
	if edit, edited := b.Edits[p.Key]; edited {
		data, err := b.file(ctx, edit.Text)
		return string(data), err
	}
	return b.publishedText(ctx, p.Held.Published)
}

func (b *Book) publishedText(ctx context.Context, page content.Published) (string, error) {
	if page.Body == "" {
		return "", nil
	}
	defer memory.Step(ctx)()
	data, err := blob.Load(ctx, b.s.Store.Blobs, page.Body, "Reading this page", xmltree.Cost)
	if err != nil {
		return "", err
	}
	root, err := xmltree.ParseStored(data)
	if err != nil {
		return "", err
	}
	return xmltree.Inner(cmp.Or(root.Child(xmltree.Named("body")), root)), nil
}

// parse reads and cleans a body.
func parse(ctx context.Context, text string) (*xmltree.Node, error) {
	if err := memory.Hold(ctx, "Reading this page", xmltree.Cost([]byte(text))); err != nil {
		return nil, err
	}
	body, err := intake.ParseBody(text)
	if fault.Is(err, fault.Invalid) {
		return nil, fault.New(fault.Invalid, "The page is not well-formed XHTML: %w", err)
	}
	return body, err
}

// CheckEditable refuses another book's page whose licence allows no copy in this one.
func (b *Book) CheckEditable(ctx context.Context, p *Page) error {
	if p.Own || p.IsNew() {
		return nil
	}
	return b.s.checkReuse(ctx, b.caller, p.Held.Published, content.Derive, b.Work.Metadata.License)
}

// setText changes a page whose text is old. An edit that is undone is forgotten.
func (b *Book) setText(p *Page, text, old string) {
	edit, edited := b.Edits[p.Key]
	if !edited && p.IsNew() {
		edit.ID = p.Key
	} else if !edited {
		edit = draft.Edit{ID: uuid.New(), Base: p.Held.Ident(), BaseText: blob.Sum([]byte(old))}
	}
	b.Unpin(p.Key) // the edit knows its base, and later versions are offered as updates
	edit.Text, edit.Size, edit.By = b.addFile([]byte(text)), int64(len(text)), b.caller.User
	if b.Edits = with(b.Edits, p.Key, edit); edit.Text == edit.BaseText && edit.Source.UUID == uuid.Nil && edit.Sent == "" {
		delete(b.Edits, p.Key)
	}
}

// SavePage changes the text of a page.
type SavePage struct {
	Caller    access.Caller `json:"-"`
	Book, Key uuid.UUID     `json:"-"`
	Body      string        `json:"body"`
	// Revision is that of the text which Body started from. If the page has another now, that is
	// refused, unless Base has that text: the two changes are then merged.
	Revision string  `json:"revision"`
	Base     *string `json:"base"`
	// Choices settle the conflicts with the revision Against.
	Choices []merge.Side `json:"choices"`
	Against string       `json:"against"`
}

// Saved is a page after SavePage.
type Saved struct {
	Revision string `json:"revision"`
	// Body is set if what was saved is a merge, and By then says who made the other change.
	Body *string `json:"body,omitempty"`
	By   string  `json:"by,omitempty"`
	// Conflicts, if there are any, kept it from being saved. Revision is then what they are against.
	Conflicts []merge.Conflict `json:"conflicts,omitempty"`
}

// Run cleans the text as an upload's is cleaned.
func (cmd SavePage) Run(ctx context.Context, s *Service) (saved Saved, err error) {
	_, err = s.update(ctx, cmd.Caller, cmd.Book, func(b *Book) error {
		saved, err = cmd.apply(ctx, b)
		return err
	})
	return saved, err
}

func (cmd SavePage) apply(ctx context.Context, b *Book) (saved Saved, err error) {
	p, err := b.Page(cmd.Key)
	if err != nil {
		return saved, err
	}
	current, err := b.Text(ctx, p)
	if err != nil {
		return saved, err
	}
	body, err := parse(ctx, cmd.Body)
	if err != nil {
		return saved, err
	}
	next := textOf(xmltree.Inner(body))
	switch by := b.Edits[p.Key].By; {
	case next == current: // such as a request that is sent again
		return Saved{Revision: next.Revision}, nil
	case cmd.Revision == "":
		return saved, b.checkRevision("")
	case cmd.Revision == current.Revision:
	case cmd.Base == nil:
		return saved, fault.New(fault.Stale, "The page was changed meanwhile%s, so yours was not saved.", b.byWhom(by))
	default:
		if cmd.Against != current.Revision {
			cmd.Choices = nil
		}
		merged, conflicts, err := mergeTexts(ctx, cmd.Base, next.Body, current.Body, cmd.Choices)
		if err != nil || len(conflicts) > len(cmd.Choices) {
			return Saved{Revision: current.Revision, By: by, Conflicts: conflicts}, err
		}
		next, saved.Body, saved.By = textOf(merged), &merged, by
	}
	if err := b.CheckEditable(ctx, p); err != nil {
		return saved, err
	}
	b.setText(p, next.Body, current.Body)
	saved.Revision = next.Revision
	return saved, b.followHeading(ctx, p, current.Body, body)
}

// followHeading renames a page in the contents, if its heading said its title and has changed.
func (b *Book) followHeading(ctx context.Context, p *Page, old string, body *xmltree.Node) error {
	heading := headingOf(body)
	if heading == nil {
		return nil
	}
	title := markup.TextOf(heading)
	if title == p.Title || title == "" || len(title) > b.s.Publishing.Limits.Intake.Text {
		return nil
	}
	before, err := parse(ctx, old)
	if err != nil {
		return err
	}
	if was := headingOf(before); was != nil && (markup.TextOf(was) == p.Title || markup.TextOf(was) == "") {
		b.Contents = content.MapPages(b.Contents, func(n content.Node) content.Node {
			if n.UUID == p.Key {
				n.Title = markup.Escape(title)
			}
			return n
		})
	}
	return nil
}

// mergeTexts takes a nil base for one that is lost.
func mergeTexts(ctx context.Context, base *string, mine, theirs string, choices []merge.Side) (merged string, _ []merge.Conflict, err error) {
	for _, choice := range choices {
		if choice != merge.Mine && choice != merge.Theirs {
			return "", nil, fault.New(fault.Invalid, "A choice is %q or %q, and not %.40q.", merge.Mine, merge.Theirs, choice)
		}
	}
	var bodies [3]*xmltree.Node
	for i, text := range []*string{base, &mine, &theirs} {
		if text != nil && err == nil {
			bodies[i], err = parse(ctx, *text)
		}
	}
	if err != nil {
		return "", nil, err
	}
	merged, conflicts := merge.Bodies(bodies[0], bodies[1], bodies[2], choices)
	return merged, conflicts, nil
}

// RevertPage undoes a draft's changes to a page. With ToOriginal, a copy becomes its original again.
type RevertPage struct {
	Caller     access.Caller
	Book, Key  uuid.UUID
	Revision   string
	ToOriginal bool
}

// Run refuses a page that was never published, as there is nothing to go back to.
func (cmd RevertPage) Run(ctx context.Context, s *Service) error {
	_, err := s.update(ctx, cmd.Caller, cmd.Book, func(b *Book) error {
		p, err := b.Page(cmd.Key)
		if err != nil {
			return err
		}
		switch current, err := b.Text(ctx, p); {
		case err != nil:
			return err
		case p.IsNew():
			return fault.New(fault.Conflict, "The page was never published, so it has no text to go back to. Remove it from the contents.")
		case cmd.Revision != current.Revision:
			return fault.New(fault.Stale, "The page was changed meanwhile%s, so nothing was undone.", b.byWhom(b.Edits[p.Key].By))
		}
		if delete(b.Edits, p.Key); !cmd.ToOriginal || p.Held.UUID == p.Key {
			return nil
		}
		return b.takeOriginal(ctx, p)
	})
	return err
}

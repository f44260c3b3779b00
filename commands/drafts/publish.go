package drafts

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/draft"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
)

// edit gives the draft to intake.
func (b *Book) edit(ctx context.Context, message string) (e intake.Edit, err error) {
	e = intake.Edit{
		Publisher: b.caller.User, Message: message, Book: b.Head, Values: b.Values, Contents: b.Contents,
		Pages: map[uuid.UUID]intake.EditedPage{}, Pictures: map[string]intake.Picture{},
	}
	file := func(name string, hash blob.Hash, size int64) intake.File {
		return intake.File{Name: name, Size: size, Open: func() (io.ReadCloser, error) {
			data, err := b.file(ctx, hash)
			return io.NopCloser(bytes.NewReader(data)), err
		}}
	}
	for id, picture := range b.Pictures {
		e.Pictures[id] = intake.Picture{File: file(picture.Name, picture.Hash, picture.Size), MediaType: picture.MediaType}
	}
	for key, p := range b.Pages {
		page := intake.EditedPage{Held: p.Held.Published, Own: p.Own, Pinned: p.Pinned}
		if edit, edited := b.Edits[key]; p.Refusal != nil {
			page.Held = content.Published{Work: content.Work{UUID: p.Held.UUID}, Version: p.Held.Version}
		} else if edited {
			if page.Body, page.ID = new(file(p.Title, edit.Text, edit.Size)), edit.ID; p.Own {
				page.ID = p.Held.UUID
			}
			page.Original, err = b.original(ctx, p)
		}
		if e.Pages[key] = page; err != nil {
			return e, err
		}
	}
	return e, nil
}

// original is nil for a page that is no copy. A published copy can do without one that is no longer served.
func (b *Book) original(ctx context.Context, p *Page) (*content.Published, error) {
	id := b.copied(p)
	if id.UUID == uuid.Nil {
		return nil, nil
	}
	err := b.find(ctx, id)
	switch original := b.found[id]; {
	case err != nil || original.Kind != "" && access.Decide(b.caller, original.Standing).Visible():
		return &original.Published, err
	case p.Own:
		return nil, nil
	}
	return nil, fault.New(fault.Conflict, "The version of “%s” that you edited was withdrawn. Merge its latest version, or undo your changes to it.", p.Title)
}

// State names all that would be published.
func (b *Book) State() string {
	texts := map[uuid.UUID]blob.Hash{}
	for key, edit := range b.Edits {
		texts[key] = edit.Text
	}
	return draft.Revision(b.Revision(), texts)
}

// checkOvertaken keeps a draft from undoing what others have published since.
func (b *Book) checkOvertaken(confirmed bool) error {
	for _, p := range b.inOrder() {
		if p.Overtaken {
			return fault.New(fault.Conflict, "Someone has published another text of “%s” since it was edited here. Merge that first.", p.Title)
		}
	}
	if b.Overtaken && !confirmed {
		return fault.New(fault.Conflict, "Version %s has other contents than this draft started from. Take those, or confirm that the draft's replace them.", b.Head.Version)
	}
	return nil
}

// Publish sends a draft down the road that every upload takes.
type Publish struct {
	Caller  access.Caller `json:"-"`
	Book    uuid.UUID     `json:"-"`
	Message string        `json:"message"`
	// State, if it is given, is that of the Review which the caller saw.
	State string `json:"state"`
	// Confirmed lets the draft's contents replace those that were published since it began.
	Confirmed bool `json:"confirm"`
}

// Run returns the id of the publication. The draft stays until that is committed, so a refusal loses nothing.
func (cmd Publish) Run(ctx context.Context, s *Service) (int64, error) {
	var sent *Book
	id, err := publishing.SubmitEdit{Caller: cmd.Caller, Read: func(ctx context.Context) (_ intake.Edit, err error) {
		if sent, err = s.Open(ctx, cmd.Caller, cmd.Book); err != nil {
			return intake.Edit{}, err
		}
		if cmd.State != "" && cmd.State != sent.State() {
			return intake.Edit{}, fault.New(fault.Stale, "The draft was changed meanwhile%s, so it was not published. Look at the changes again.", sent.byWhom(sent.SavedBy))
		}
		if err := sent.checkOvertaken(cmd.Confirmed); err != nil {
			return intake.Edit{}, err
		}
		if err := s.markSent(ctx, sent, 0); err != nil { // first, as the commit may come before the reply
			return intake.Edit{}, err
		}
		return sent.edit(ctx, cmp.Or(strings.TrimSpace(cmd.Message), sent.defaultMessage()))
	}}.Run(ctx, s.Publishing)
	if err == nil && sent != nil {
		if err := s.markSent(ctx, sent, id); err != nil {
			s.Store.Logger.Warn("a draft does not know its publication", "book", cmd.Book, "error", err)
		}
	}
	return id, err
}

func (s *Service) markSent(ctx context.Context, sent *Book, publication int64) error {
	_, err := s.update(ctx, sent.caller, sent.ID, func(b *Book) error {
		if publication == 0 {
			b.MarkSent(sent.Draft)
		}
		b.Publication = publication
		b.Tidy()
		return nil
	})
	return err
}

func (b *Book) defaultMessage() string {
	switch parent := b.Work.Metadata.Parent; {
	case b.Start == nil:
		return "Edited."
	case parent != nil:
		return "Adapted from “" + parent.Title + "”."
	}
	return "First version."
}

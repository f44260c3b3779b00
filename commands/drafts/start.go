package drafts

import (
	"context"
	"errors"
	"maps"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
)

// Start begins the draft of a new book: an empty one, or an adaptation.
type Start struct {
	Caller access.Caller
	// Adapts is the book to adapt, or zero. With no version it is the latest.
	Adapts ident.Ident
	Values intake.Values
}

// defaultRecipe is the built-in one, so that a new book has numbers and an index.
const defaultRecipe = "textbook"

// Run reserves the book's id, so that colleagues can be added before it is published.
func (cmd Start) Run(ctx context.Context, s *Service) (*Book, error) {
	ctx, err := requireUser(ctx, cmd.Caller)
	if err != nil {
		return nil, err
	}
	b := s.newBook(cmd.Caller, uuid.New())
	if err := cmd.prepare(ctx, b); err != nil {
		return nil, err
	}
	b.ID, err = commands.UpdateWithResult(ctx, s.Store, rights.Stream, func() ([]event.Event, uuid.UUID, error) {
		return []event.Event{rights.WorkReserved{Work: b.ID}, rights.PermissionsGranted{Work: b.ID, Users: []string{cmd.Caller.User}}}, b.ID, nil
	})
	if err != nil {
		return nil, err
	}
	b.Start.UUID = b.ID // an earlier attempt at the request may have reserved another
	if err := b.save(ctx); err != nil && !errors.Is(err, errRaced) {
		return nil, err
	}
	if err := s.Store.CatchUp(ctx, rights.Stream); err != nil {
		return nil, err
	}
	return s.Open(ctx, cmd.Caller, b.ID)
}

func (cmd Start) prepare(ctx context.Context, b *Book) error {
	author, err := b.s.Publishing.Accounts.Person(ctx, cmd.Caller.User)
	if err != nil {
		return err
	}
	b.Start, b.Access = new(intake.NewBook(b.ID, nil)), access.Open
	b.Values = intake.Values{content.TitleField: "", content.AuthorField: author.Label(), content.RecipeField: defaultRecipe}
	if cmd.Adapts.UUID != uuid.Nil {
		source, err := b.s.Adaptable(ctx, cmd.Caller, cmd.Adapts)
		if err != nil {
			return err
		}
		if b.Contents, err = b.contentsOf(ctx, source); err != nil {
			return err
		}
		b.Start, b.Access, b.Base = new(intake.NewBook(b.ID, &source)), source.Access, b.Contents
		b.Values = intake.Values{content.AuthorField: author.Label()}
	}
	maps.Copy(b.Values, cmd.Values)
	b.Head.Work = *b.Start
	return b.describe()
}

// Adaptable finds a book that the caller may read and adapt.
func (s *Service) Adaptable(ctx context.Context, caller access.Caller, id ident.Ident) (content.Published, error) {
	source, err := s.readable(ctx, caller, id, "book")
	if err == nil && source.Kind != content.Book {
		err = fault.New(fault.Invalid, "“%s” is no book. To use one page, start a book and add the page to it.", source.Metadata.Title)
	}
	if err == nil {
		err = s.checkReuse(ctx, caller, source.Published, content.Derive, source.Metadata.License)
	}
	return source.Published, err
}

// checkReuse refuses what a work's licence does not allow in a book under another, unless the caller may publish the work.
func (s *Service) checkReuse(ctx context.Context, caller access.Caller, work content.Published, reuse content.Reuse, under content.License) error {
	obstacle := work.Metadata.License.Obstacle(reuse, under)
	if obstacle == "" {
		return nil
	}
	may, err := s.mayPublish(ctx, caller, work.UUID)
	if err != nil || may {
		return err
	}
	return fault.New(fault.Forbidden, "The %s “%s” is under “%s”, which %s.", work.Kind, work.Metadata.Title, work.Metadata.License.FullName(), obstacle)
}

// Discard erases a draft. What is published stays.
type Discard struct {
	Caller access.Caller
	Book   uuid.UUID
}

// Run also takes the draft of a withdrawn book, which cannot be opened.
func (cmd Discard) Run(ctx context.Context, s *Service) error {
	if _, err := s.Open(ctx, cmd.Caller, cmd.Book); err != nil && !fault.Is(err, fault.Gone) {
		return err
	}
	_, err := s.DB.ExecContext(ctx, `DELETE FROM drafts WHERE book = $1`, cmd.Book)
	return err
}

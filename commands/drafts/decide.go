package drafts

import (
	"context"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/platform/postgres"
)

// Decide accepts or declines a suggestion.
type Decide struct {
	Caller access.Caller `json:"-"`
	ID     uuid.UUID     `json:"-"`
	Accept bool          `json:"accept"`
	// Replacement, if it is set, is the book's own wording of the correction.
	Replacement *string `json:"replacement"`
	// Done says that the latest version has the correction already, so it only becomes an erratum.
	Done   bool   `json:"done"`
	Reason string `json:"reason"`
}

// Run publishes an accepted correction by itself, whatever the book's draft holds. A declined one can still be accepted.
func (cmd Decide) Run(ctx context.Context, s *Service) (n Suggestion, err error) {
	if ctx, err = requireUser(ctx, cmd.Caller); err != nil {
		return n, err
	}
	lock, err := postgres.Lock(ctx, s.DB, "suggestion "+cmd.ID.String())
	if err != nil {
		return n, err
	}
	defer lock.Release()
	if n, err = cmd.load(ctx, s); err != nil {
		return n, err
	}
	if n.Reason, n.Publication = strings.TrimSpace(postgres.Storable(cmd.Reason)), 0; cmd.Replacement != nil && cmd.Accept {
		reworded := Suggest{Quote: n.Quote, Replacement: *cmd.Replacement}
		err = reworded.check()
		n.Replacement = reworded.Replacement
	}
	switch {
	case err != nil:
	case n.State == Accepted || n.State == Waiting:
		err = fault.New(fault.Conflict, "This suggestion is accepted already.")
	case cmd.Accept && cmd.Done:
		n.Reason, err = "", s.markDone(ctx, &n)
	case cmd.Accept:
		n.Reason, err = "", s.correct(ctx, cmd.Caller, &n)
	case n.Reason == "" || utf8.RuneCountInString(n.Reason) > maxSuggested:
		err = fault.New(fault.Invalid, "Give the reader a reason, of up to %d characters.", maxSuggested)
	}
	if err == nil {
		_, err = s.DB.NamedExecContext(context.WithoutCancel(ctx), `
			UPDATE suggestions SET (page, page_title, replacement, publication, reason) = (:page, :page_title, :replacement, :publication, :reason) WHERE id = :id`, n)
	}
	if err != nil {
		return n, err
	}
	return cmd.load(ctx, s)
}

func (cmd Decide) load(ctx context.Context, s *Service) (Suggestion, error) {
	found, err := s.suggestions(ctx, cmd.Caller, `id = $1`, cmd.ID)
	if found = append(found, Suggestion{}); err != nil {
		return Suggestion{}, err
	}
	return found[0], s.checkDecides(ctx, cmd.Caller, found[0].Book)
}

func (s *Service) markDone(ctx context.Context, n *Suggestion) error {
	released, err := s.Archive.Released(ctx, n.Book)
	latest := n.read().Version
	for publication, version := range released {
		if version.Compare(latest) > 0 {
			n.Publication, latest = publication, version
		}
	}
	if err == nil && n.Publication == 0 {
		err = fault.New(fault.Conflict, "The book has no newer version than the one that the reader read. Publish your correction first.")
	}
	return err
}

// correct publishes a draft that has this one change, and is never stored.
func (s *Service) correct(ctx context.Context, caller access.Caller, n *Suggestion) (err error) {
	n.Publication, err = publishing.SubmitEdit{Caller: caller, Read: func(ctx context.Context) (intake.Edit, error) {
		b := s.newBook(caller, n.Book)
		err := b.catchUp(ctx)
		if err == nil {
			err = b.reword(ctx, n, n.Quote, n.Replacement)
		}
		if errors.Is(err, errNotInText) { // the words that stay may hold a number or a formula, which readers see otherwise
			changed, replacement := narrowed(n.Quote, n.Replacement)
			err = b.reword(ctx, n, changed, replacement)
		}
		if err != nil {
			return intake.Edit{}, err
		}
		return b.edit(ctx, "A reader's correction in “"+n.PageTitle+"”.")
	}}.Run(ctx, s.Publishing)
	return err
}

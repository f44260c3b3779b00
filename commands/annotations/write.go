package annotations

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/annotation"
	"pressmark/internal/fault"
	"pressmark/internal/text/quote"
)

// Target is some words on the page at an address.
type Target struct {
	Source string
	Quote  quote.Quote
}

func (s *Service) anchor(ctx context.Context, t Target) (annotation.Anchor, error) {
	if err := annotation.CheckQuote(t.Quote); err != nil {
		return annotation.Anchor{}, err
	}
	return s.Texts.Anchor(ctx, t.Source, t.Quote)
}

// Highlight adds an annotation.
type Highlight struct {
	Caller access.Caller
	Target Target
	Colour annotation.Colour // empty for the usual one
	Note   string
}

// Run needs a user who may read the page. The result is placed in the version that the target names.
func (cmd Highlight) Run(ctx context.Context, s *Service) (p Placed, err error) {
	if ctx, err = asReader(ctx, cmd.Caller); err != nil {
		return p, err
	}
	a := annotation.Annotation{ID: uuid.New(), Colour: cmp.Or(cmd.Colour, annotation.Colours()[0]), Note: strings.TrimSpace(cmd.Note)}
	if err := a.Check(); err != nil {
		return p, err
	}
	if a.Anchor, err = s.anchor(ctx, cmd.Target); err != nil {
		return p, err
	}
	err = s.DB.QueryRowContext(ctx, `
		INSERT INTO annotations SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, now(), now(), $14
		WHERE (SELECT count(*) FROM annotations WHERE (username, work) = ($2, $3)) < $13 RETURNING created, modified`,
		a.ID, cmd.Caller.User, a.Work, a.Version.Major, a.Version.Minor, a.Part, a.PartTitle, a.Quote.Exact, a.Quote.Prefix, a.Quote.Suffix,
		a.Colour, a.Note, annotation.MaxInWork, a.Paragraph).Scan(&a.Created, &a.Modified)
	if errors.Is(err, sql.ErrNoRows) {
		err = fault.New(fault.Conflict, "You have %d highlights in this work, which is the limit. Remove some first.", annotation.MaxInWork)
	}
	if err != nil {
		return p, err
	}
	return s.place(ctx, a, cmd.Target.Source)
}

// Change saves an annotation. What is nil stays as it is.
type Change struct {
	Caller access.Caller
	ID     uuid.UUID
	// Tags, if there are any, must hold the annotation's.
	Tags   []string
	Colour *annotation.Colour
	Note   *string
	// Target moves it within its work, unless it quotes the passage as it reads in the latest version.
	Target *Target
}

var errStale = fault.New(fault.Stale, "This highlight has been changed elsewhere since you read it.")

func checkTags(tags []string, p Placed) error {
	if len(tags) > 0 && !slices.Contains(tags, p.Tag()) && !slices.Contains(tags, "*") {
		return errStale
	}
	return nil
}

// Run needs the annotation's owner.
func (cmd Change) Run(ctx context.Context, s *Service) (Placed, error) {
	p, err := s.Get(ctx, cmd.Caller, cmd.ID)
	if err != nil {
		return p, err
	}
	ctx, a, source := access.NewContext(ctx, cmd.Caller), p.Annotation, p.Work.String()
	a.Colour, a.Note = *cmp.Or(cmd.Colour, &a.Colour), strings.TrimSpace(*cmp.Or(cmd.Note, &a.Note))
	if err := cmp.Or(checkTags(cmd.Tags, p), a.Check()); err != nil {
		return p, err
	}
	if cmd.Target != nil && cmd.Target.Quote != p.Place.Quote {
		if a.Anchor, err = s.anchor(ctx, *cmd.Target); err != nil {
			return p, err
		}
		if source = cmd.Target.Source; a.Work != p.Work {
			return p, fault.New(fault.Invalid, "A highlight cannot move to another work.")
		}
	}
	err = s.DB.GetContext(ctx, &a.Modified, `
		UPDATE annotations SET (major, minor, part, part_title, exact, prefix, suffix, colour, note, paragraph, modified) = ($3, $4, $5, $6, $7, $8, $9, $10, $11, $12, now())
		WHERE (id, modified) = ($1, $2) RETURNING modified`,
		a.ID, p.Modified, a.Version.Major, a.Version.Minor, a.Part, a.PartTitle, a.Quote.Exact, a.Quote.Prefix, a.Quote.Suffix, a.Colour, a.Note, a.Paragraph)
	if errors.Is(err, sql.ErrNoRows) {
		err = errStale
	}
	if err != nil {
		return p, err
	}
	return s.place(ctx, a, source)
}

// Remove erases an annotation.
type Remove struct {
	Caller access.Caller
	ID     uuid.UUID
	Tags   []string // as in Change
}

// Run needs the annotation's owner.
func (cmd Remove) Run(ctx context.Context, s *Service) error {
	p, err := s.Get(ctx, cmd.Caller, cmd.ID)
	if err == nil {
		err = checkTags(cmd.Tags, p)
	}
	if err == nil {
		_, err = s.DB.ExecContext(ctx, `DELETE FROM annotations WHERE id = $1`, p.ID)
	}
	return err
}

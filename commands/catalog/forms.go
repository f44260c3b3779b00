package catalog

import (
	"context"
	"errors"
	"math"
	"net/url"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
)

// Change is what a form says of a save.
type Change struct {
	// Revision is the one that the editor began from; empty for a new record.
	Revision, Message string
}

func (s *Service) saveOf(ctx context.Context, change Change) (c save, err error) {
	if c.caller = access.CallerOf(ctx); change.Revision != "" {
		c.expected = record.Expected{change.Revision}
	}
	if c.message, err = record.ParseMessage("The message", url.PathEscape(change.Message), s.Limits.Message); err != nil {
		return c, err
	}
	c.stamp, err = s.stamp(ctx, false)
	return c, err
}

// SaveFocus validates and saves a resource's focus graph, which the record home holds or will.
func (s *Service) SaveFocus(ctx context.Context, id, home record.ID, turtle []byte, change Change) error {
	shape, err := s.Shapes.Of(id)
	if err != nil {
		return err
	}
	c, err := s.saveOf(ctx, change)
	if err != nil {
		return err
	}
	body, err := s.parse(turtle, "")
	if err != nil {
		return err
	}
	if err := shape.Check(body, id); err != nil {
		return err
	}
	_, err = s.revise(ctx, home, func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		if now.Exists() && change.Revision == "" {
			return nil, record.ErrExists(id)
		}
		return c.guarded(home, now, g, func() error { shape.Replace(g, body, id); return nil })
	})
	s.Store.Settle(ctx, record.CatalogStream)
	return err
}

// Sheet is an outline as a spreadsheet, with what its form says of the outline itself.
type Sheet struct {
	Change
	Table               table.Table
	Status, Attribution string
}

// SaveOutline replaces an outline, unless one of the problems that it returns is blocking.
func (s *Service) SaveOutline(ctx context.Context, target record.Outlined, sheet Sheet) ([]outline.Problem, error) {
	u, err := s.uploadTo(ctx, target)
	if err != nil {
		return nil, err
	}
	u.sheet = sheet.Table
	if u.save, err = s.saveOf(ctx, sheet.Change); err != nil {
		return nil, err
	}
	if u.head.Status, err = record.ParseStatus(sheet.Status); err != nil {
		return nil, err
	}
	if u.head.Attribution, err = record.ParseMessage("The attribution", url.PathEscape(sheet.Attribution), math.MaxInt); err != nil {
		return nil, err
	}
	_, err = s.revise(ctx, target.OutlineID(), s.applySheet(ctx, &u))
	if refusal, ok := errors.AsType[blocked](err); ok {
		return refusal, nil
	}
	s.Store.Settle(ctx, record.CatalogStream)
	return u.warnings, err
}

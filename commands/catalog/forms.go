package catalog

import (
	"context"
	"errors"
	"math"
	"net/url"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/format/table"
	"pressmark/internal/httpkit"
	"pressmark/internal/oidc"
	"pressmark/internal/rdf"
)

// Change is what a form says of a save.
type Change struct {
	// Revision is the one that the editor began from; empty for a new record.
	Revision, Message string
}

func (s *Service) saveOf(ctx context.Context, change Change) (c save, err error) {
	if c.caller = httpkit.CallerOf(ctx); change.Revision != "" {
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
func (s *Service) SaveOutline(ctx context.Context, target record.Outlined, sheet Sheet) (problems []outline.Problem, err error) {
	g, err := s.graph(ctx, target.Scans)
	if err != nil {
		return nil, err
	}
	u := upload{sheet: sheet.Table, target: target, scope: outline.Scope{
		Outline: target.OutlineID().Term(), Instance: target.Instance.Term(), Scans: target.Scans.Term(),
		Volumes: record.HighestVolume(record.Volumes(g, target.Scans)),
	}}
	if u.save, err = s.saveOf(ctx, sheet.Change); err != nil {
		return nil, err
	}
	if u.head.Status, err = record.ParseStatus(sheet.Status); err != nil {
		return nil, err
	}
	if u.head.Attribution, err = record.ParseMessage("The attribution", url.PathEscape(sheet.Attribution), math.MaxInt); err != nil {
		return nil, err
	}
	_, err = s.revise(ctx, target.OutlineID(), func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		next, err := u.guarded(target.OutlineID(), now, g, func() (err error) {
			problems, err = u.applyTo(g)
			return err
		})
		if err == nil && len(problems) > 0 {
			next.Warnings, err = s.keepJSON(ctx, problems)
		}
		return next, err
	})
	if refusal, ok := errors.AsType[blocked](err); ok {
		return refusal, nil
	}
	s.Store.Settle(ctx, record.CatalogStream)
	return problems, err
}

// Enrol gives someone whom the provider vouches for an account, on their first visit.
func (s SignOn) Enrol(ctx context.Context, identity oidc.Identity) (access.Caller, error) {
	caller := access.Caller{User: s.username(identity), Groups: s.groups(identity)}
	return caller, s.enrol(ctx, caller.User, identity)
}

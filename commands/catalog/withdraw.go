package catalog

import (
	"context"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
)

// Withdraw retires a record in favour of another, and repoints the links to it.
type Withdraw struct {
	Caller access.Caller
	record.Withdrawal
}

// Run needs a contributor. It lists the changed records that the caller may see.
func (cmd Withdraw) Run(ctx context.Context, s *Service) ([]record.ID, error) {
	ctx, err := commands.Authorize(ctx, cmd.Caller, record.Contributors...)
	if err != nil {
		return nil, err
	}
	changed, err := s.runPlan(ctx, cmd.Caller, cmd.plan)
	if err == nil {
		err = s.Store.Confirm(ctx, record.CatalogStream)
	}
	if err != nil {
		return nil, err
	}
	return s.visibleTo(ctx, cmd.Caller, changed)
}

func (cmd Withdraw) plan(ctx context.Context, s *Service) (*record.Plan, error) {
	w := cmd.Withdrawal
	from, err := s.graph(ctx, w.From)
	if err == nil {
		err = record.CheckNotHidden(cmd.Caller, from, w.From)
	}
	if err != nil {
		return nil, err
	}
	to, err := s.graph(ctx, w.To)
	if err != nil {
		return nil, err
	}
	linking, err := s.Index.Linking(ctx, w.From)
	if err != nil {
		return nil, err
	}
	if err := w.Check(from, to, linking); err != nil || w.Moot(from) {
		return nil, err
	}
	return &record.Plan{Withdrawal: &w}, nil
}

// visibleTo leaves out the records that are hidden from the caller.
func (s *Service) visibleTo(ctx context.Context, caller access.Caller, ids []record.ID) (seen []record.ID, err error) {
	if record.Clearance(caller) == record.Hidden {
		return ids, nil
	}
	for _, id := range ids {
		entry, err := s.Index.Find(ctx, id, true)
		if err != nil && !fault.Is(err, fault.NotFound) {
			return nil, err
		}
		if entry.Secrecy < record.Hidden {
			seen = append(seen, id)
		}
	}
	return seen, nil
}

package catalog

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func (s *Service) postWithdrawal(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	withdrawal, err := record.NewWithdrawal(httpkit.Query(r, "from"), httpkit.Query(r, "to"))
	if err != nil {
		return err
	}
	changed, err := s.carryOut(ctx, func(ctx context.Context) (*record.Plan, error) { return s.planWithdrawal(ctx, withdrawal) })
	if err != nil {
		return err
	}
	if changed, err = s.visible(ctx, changed); err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, httpkit.List(changed))
}

func (s *Service) planWithdrawal(ctx context.Context, w record.Withdrawal) (*record.Plan, error) {
	from, err := s.graph(ctx, w.From)
	if err == nil {
		err = record.CheckNotHidden(access.CallerOf(ctx), from, w.From)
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

// visible leaves out the records that are hidden from the caller.
func (s *Service) visible(ctx context.Context, ids []record.ID) (seen []record.ID, err error) {
	if record.Clearance(access.CallerOf(ctx)) == record.Hidden {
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

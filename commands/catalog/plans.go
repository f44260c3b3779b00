package catalog

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"pressmark/commands"
	"pressmark/domain/record"
	"pressmark/internal/blob"
	"pressmark/internal/postgres"
	"pressmark/internal/rdf"
)

// inTurn runs work once every earlier plan is finished, and keeps later ones
// waiting. Each plan is thus checked against all that the others did.
func (s *Service) inTurn(ctx context.Context, work func() error) error {
	release, err := postgres.Lock(ctx, s.DB, "catalog plans")
	if err != nil {
		return fmt.Errorf("wait for other work on the catalogue: %w", err)
	}
	defer release()
	for {
		if err := s.Store.CatchUp(ctx, record.CatalogStream); err != nil {
			return err
		}
		unfinished, err := s.Index.Unfinished(ctx)
		if err != nil {
			return err
		}
		if len(unfinished) == 0 {
			return work()
		}
		if _, err := s.finish(commands.CausedBy(ctx, "plan "+string(unfinished[0])), unfinished[0]); err != nil {
			return err
		}
	}
}

// FinishPlans completes the work that a crash or a lost request left.
func (s *Service) FinishPlans(ctx context.Context) error {
	return s.inTurn(ctx, func() error { return nil })
}

// carryOut records the plan that check makes, if it makes one, and takes its
// steps. It lists the records that changed.
func (s *Service) carryOut(ctx context.Context, check func() (*record.Plan, error)) (changed []record.ID, err error) {
	stamp, err := s.stamp(ctx, true)
	if err != nil {
		return nil, err
	}
	err = s.inTurn(ctx, func() error {
		plan, err := check()
		if err != nil || plan == nil {
			return err
		}
		plan.Stamp, plan.Stamp.At = stamp, commands.Now()
		stored, err := s.keepJSON(ctx, plan)
		if err == nil {
			err = s.Store.Add(ctx, record.CatalogStream, plan.Begun(stored))
		}
		if err == nil {
			changed, err = s.finish(ctx, stored)
		}
		return err
	})
	if err == nil {
		s.Store.Settle(ctx)
	}
	return changed, err
}

func (s *Service) keepJSON(ctx context.Context, value any) (blob.Hash, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("encode %T: %w", value, err)
	}
	return s.keep(ctx, data)
}

func (s *Service) finish(ctx context.Context, stored blob.Hash) ([]record.ID, error) {
	var plan record.Plan
	data, err := record.Stored(ctx, s.Store.Blobs, stored)
	if err == nil {
		err = json.Unmarshal(data, &plan)
	}
	if err != nil {
		return nil, fmt.Errorf("read the plan %s: %w", stored, err)
	}
	plan.Stamp.Random = random
	records := plan.Records()
	err = each(ctx, len(records), stepsAtOnce, func(ctx context.Context, i int) error {
		result, err := s.revise(ctx, records[i], step(plan, stored, records[i]))
		if result.turtle == nil {
			records[i] = ""
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	changed := slices.DeleteFunc(records, func(id record.ID) bool { return id == "" })
	return changed, s.Store.Add(ctx, record.CatalogStream, record.PlanFinished{Plan: stored})
}

func step(plan record.Plan, stored blob.Hash, id record.ID) edit {
	return func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		if now.Took(stored) {
			return nil, nil
		}
		next, changed := plan.Step(g, id)
		if next.Plan = stored; !changed {
			return nil, nil
		}
		return &next, nil
	}
}

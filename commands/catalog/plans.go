package catalog

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"pressmark/commands"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// inTurn runs work once every earlier plan is finished, and keeps later ones
// waiting. Each plan is thus checked against all that the others did.
func (s *Service) inTurn(ctx context.Context, work func(context.Context) error) error {
	ctx, release, err := postgres.Hold(ctx, s.DB, "catalog plans")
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
			return work(ctx)
		}
		if _, err := s.finish(commands.CausedBy(ctx, "plan "+string(unfinished[0])), unfinished[0]); err != nil {
			return err
		}
	}
}

// FinishPlans completes the work that a crash or a lost request left.
func (s *Service) FinishPlans(ctx context.Context) error {
	return s.inTurn(ctx, func(context.Context) error { return nil })
}

// planner checks a request whole. It makes no plan if there is nothing to do.
type planner func(ctx context.Context) (*record.Plan, error)

// carryOut records the plan that check makes, and takes its steps. It lists
// the records that changed.
func (s *Service) carryOut(ctx context.Context, check planner) (changed []record.ID, err error) {
	err = s.inTurn(ctx, func(ctx context.Context) error {
		stored, err := begunBefore(ctx)
		if stored != "" { // and finished, like every earlier plan
			changed, err = s.changedBy(ctx, stored)
		}
		if err != nil || stored != "" {
			return err
		}
		if stored, err = s.begin(ctx, check); err == nil && stored != "" {
			changed, err = s.finish(commands.Repeatable(ctx), stored)
		}
		return err
	})
	if err == nil {
		s.Store.Settle(ctx)
	}
	return changed, err
}

func (s *Service) begin(ctx context.Context, check planner) (stored blob.Hash, err error) {
	plan, err := check(commands.Repeatable(ctx))
	if err != nil || plan == nil {
		return "", err
	}
	if plan.Stamp, err = s.stamp(ctx, true); err != nil {
		return "", err
	}
	if stored, err = s.keepJSON(ctx, plan); err != nil {
		return "", err
	}
	err = s.Store.Add(commands.Yielding(ctx, &stored), record.CatalogStream, plan.Begun(stored))
	return stored, err
}

// begunBefore is the plan that an earlier attempt at the request recorded, if any.
func begunBefore(ctx context.Context) (blob.Hash, error) {
	earlier, err := commands.Earlier(ctx, func(e eventlog.Recorded) bool { return e.Stream == record.CatalogStream })
	if err != nil || len(earlier) == 0 {
		return "", err
	}
	begun, err := record.CatalogEvents.Decode(earlier[0].Type, earlier[0].Data)
	stored, _ := record.PlanOf(begun)
	return stored, err
}

func (s *Service) changedBy(ctx context.Context, stored blob.Hash) (changed []record.ID, err error) {
	plan, err := s.readPlan(ctx, stored)
	if err != nil {
		return nil, err
	}
	for _, id := range plan.Records() {
		now, err := aggregate.Load(ctx, s.Store, record.Stream(id))
		if err != nil {
			return nil, err
		}
		if now.Took(stored) {
			changed = append(changed, id)
		}
	}
	return changed, nil
}

func (s *Service) keepJSON(ctx context.Context, value any) (blob.Hash, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("encode %T: %w", value, err)
	}
	return s.keep(ctx, data)
}

func (s *Service) readPlan(ctx context.Context, stored blob.Hash) (plan record.Plan, err error) {
	data, err := record.Stored(ctx, s.Store.Blobs, stored)
	if err == nil {
		err = json.Unmarshal(data, &plan)
	}
	if err != nil {
		return plan, fmt.Errorf("read the plan %s: %w", stored, err)
	}
	return plan, nil
}

func (s *Service) finish(ctx context.Context, stored blob.Hash) ([]record.ID, error) {
	plan, err := s.readPlan(ctx, stored)
	if err != nil {
		return nil, err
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

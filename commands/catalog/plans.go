package catalog

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// lockPlans takes the lock that serialises plans, and finishes any earlier plan,
// so that a new one is checked against all that the others did. The returned
// view of the service refuses to append if the lock is lost.
func (s *Service) lockPlans(ctx context.Context) (_ *Service, release func(), err error) {
	lock, err := postgres.Lock(ctx, s.DB, "catalog plans")
	if err != nil {
		return nil, func() {}, fmt.Errorf("wait for other work on the catalogue: %w", err)
	}
	locked := *s
	locked.Store = s.Store.Holding(lock)
	return &locked, lock.Release, locked.finishEarlierPlans(ctx)
}

func (s *Service) finishEarlierPlans(ctx context.Context) error {
	for {
		if err := s.Store.CatchUp(ctx, record.CatalogStream); err != nil {
			return err
		}
		unfinished, err := s.Index.Unfinished(ctx)
		if err != nil || len(unfinished) == 0 {
			return err
		}
		if _, err := s.finishPlan(commands.CausedBy(ctx, "plan "+string(unfinished[0])), unfinished[0]); err != nil {
			return err
		}
	}
}

// FinishPlans completes the plans that a crash or a lost request left unfinished.
func (s *Service) FinishPlans(ctx context.Context) error {
	_, release, err := s.lockPlans(ctx)
	release()
	return err
}

// planner checks a request whole. It returns no plan if there is nothing to do.
type planner func(context.Context, *Service) (*record.Plan, error)

// runPlan records the planner's plan and takes its steps. It lists the records that changed.
func (s *Service) runPlan(ctx context.Context, caller access.Caller, plan planner) (changed []record.ID, err error) {
	locked, release, err := s.lockPlans(ctx)
	defer release()
	if err == nil {
		changed, err = locked.runPlanOnce(ctx, caller, plan)
	}
	if release(); err == nil {
		s.Store.Settle(ctx, record.CatalogStream, archive.HistoryModel)
	}
	return changed, err
}

func (s *Service) runPlanOnce(ctx context.Context, caller access.Caller, makePlan planner) ([]record.ID, error) {
	switch stored, err := earlierPlan(ctx); {
	case err != nil:
		return nil, err
	case stored != "": // and lockPlans has finished it
		return s.changedBy(ctx, stored)
	}
	plan, err := makePlan(commands.Repeatable(ctx), s)
	if err != nil || plan == nil {
		return nil, err
	}
	if plan.Stamp, err = s.stamp(ctx, caller, true); err != nil {
		return nil, err
	}
	stored, err := s.storeJSON(ctx, plan)
	if err != nil {
		return nil, err
	}
	stored, err = commands.UpdateWithResult(ctx, s.Store, record.CatalogStream, func() ([]event.Event, blob.Hash, error) {
		return []event.Event{plan.Begun(stored)}, stored, nil
	})
	if err != nil {
		return nil, err
	}
	return s.finishPlan(commands.Repeatable(ctx), stored)
}

// earlierPlan is the plan that an earlier attempt at the request recorded, if any.
func earlierPlan(ctx context.Context) (blob.Hash, error) {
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

func (s *Service) storeJSON(ctx context.Context, value any) (blob.Hash, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("encode %T: %w", value, err)
	}
	return s.storeSalted(ctx, data)
}

func (s *Service) readPlan(ctx context.Context, stored blob.Hash) (plan record.Plan, err error) {
	data, err := s.stored(ctx, stored)
	if err == nil {
		err = json.Unmarshal(data, &plan)
	}
	if err != nil {
		return plan, fmt.Errorf("read the plan %s: %w", stored, err)
	}
	return plan, nil
}

func (s *Service) finishPlan(ctx context.Context, stored blob.Hash) ([]record.ID, error) {
	plan, err := s.readPlan(ctx, stored)
	if err != nil {
		return nil, err
	}
	plan.Stamp.Random = random
	records := plan.Records()
	err = inParallel(ctx, len(records), planConcurrency, func(ctx context.Context, i int) error {
		result, err := s.revise(ctx, records[i], planStep(plan, stored, records[i]))
		if result.Turtle == nil {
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

func planStep(plan record.Plan, stored blob.Hash, id record.ID) mutation {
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

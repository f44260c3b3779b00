package catalog

import (
	"context"
	"maps"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/record"
)

// NotifySync records how many pages were scanned for each image group.
type NotifySync struct {
	Caller access.Caller
	Sync   record.Sync
}

// Run needs an administrator of the catalogue. It warns of totals that differ from the uploaded scans.
func (cmd NotifySync) Run(ctx context.Context, s *Service) (warnings []string, err error) {
	if ctx, err = commands.Authorize(ctx, cmd.Caller, record.Administrators...); err != nil {
		return nil, err
	}
	if _, err := s.runPlan(ctx, cmd.Caller, cmd.plan); err != nil {
		return nil, err
	}
	return s.Disagreements(ctx, cmd.Sync)
}

func (cmd NotifySync) plan(ctx context.Context, s *Service) (*record.Plan, error) {
	sync := cmd.Sync
	for _, scans := range slices.Sorted(maps.Keys(sync)) {
		g, err := s.graph(ctx, scans)
		if err == nil {
			err = sync.Check(g, scans)
		}
		if err != nil {
			return nil, err
		}
		if len(sync[scans]) == 0 {
			delete(sync, scans)
		}
	}
	if len(sync) == 0 {
		return nil, nil
	}
	return &record.Plan{Sync: sync}, nil
}

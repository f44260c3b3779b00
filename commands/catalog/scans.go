package catalog

import (
	"context"
	"maps"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
)

// RequestScans creates the record of a set of scans if need be, and adds volumes to it.
type RequestScans struct {
	Caller access.Caller
	record.ScanRequest
	Prefix       record.Prefix // of the new volumes' ids
	Wanted       int           // volumes in all
	OnlyUnsynced bool
}

// Run needs an administrator of the catalogue. It lists the volumes to scan.
func (cmd RequestScans) Run(ctx context.Context, s *Service) ([]record.Volume, error) {
	ctx, err := commands.Authorize(ctx, cmd.Caller, record.Administrators...)
	if err != nil {
		return nil, err
	}
	if _, err := s.runPlan(ctx, cmd.Caller, cmd.plan); err != nil {
		return nil, err
	}
	g, err := s.graph(ctx, cmd.Scans)
	if err != nil {
		return nil, err
	}
	return cmd.listed(record.Volumes(g, cmd.Scans)), nil
}

func (cmd RequestScans) listed(volumes []record.Volume) []record.Volume {
	return slices.DeleteFunc(volumes, func(v record.Volume) bool { return cmd.OnlyUnsynced && v.Synced() })
}

// plan reserves ids last, when nothing else can refuse the request.
func (cmd RequestScans) plan(ctx context.Context, s *Service) (*record.Plan, error) {
	g, err := s.graph(ctx, cmd.Scans)
	if err != nil {
		return nil, err
	}
	if g.Len() > 0 {
		cmd.Instance = ""
	} else if err := s.checkNewScans(ctx, cmd.ScanRequest); err != nil {
		return nil, err
	}
	volumes := record.Volumes(g, cmd.Scans)
	missing := cmd.Wanted - len(volumes)
	if missing <= 0 && len(cmd.listed(volumes)) == 0 {
		return nil, fault.New(fault.NotFound, "%s has no volume to list, and nothing was saved. Ask for more with nbvols.", cmd.Scans.QName())
	}
	if missing > 0 {
		if cmd.Volumes, err = s.reserve(ctx, cmd.Prefix, missing); err != nil {
			return nil, err
		}
	}
	if prefix, number, unnumbered := cmd.Scans.Split(); g.Len() == 0 && unnumbered == nil && prefix.Check(true) == nil {
		err = s.raiseCounters(ctx, map[record.Prefix]int64{prefix: number})
	}
	return &record.Plan{Scan: &cmd.ScanRequest}, err
}

func (s *Service) checkNewScans(ctx context.Context, request record.ScanRequest) error {
	instance, err := aggregate.Load(ctx, s.Store, record.Stream(request.Instance))
	if err != nil {
		return err
	}
	return request.CheckNew(instance.Exists())
}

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

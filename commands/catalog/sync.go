package catalog

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

type syncedGroup struct {
	Pages *int32 `json:"pages_total"`
}

// syncBatch is keyed by the qnames of a W, and then of an image group.
type syncBatch map[string]map[string]syncedGroup

func (s *Service) postSync(w http.ResponseWriter, r *http.Request) error {
	group, err := httpkit.Decode[syncedGroup](w, r, s.Limits.Body)
	if err != nil {
		return err
	}
	return s.answerSync(w, r, syncBatch{httpkit.Var(r, "scans"): {httpkit.Var(r, "group"): group}})
}

func (s *Service) postSyncBatch(w http.ResponseWriter, r *http.Request) error {
	batch, err := httpkit.Decode[syncBatch](w, r, s.Limits.Body)
	if err != nil {
		return err
	}
	return s.answerSync(w, r, batch)
}

func (s *Service) answerSync(w http.ResponseWriter, r *http.Request, batch syncBatch) error {
	sync, err := batch.read()
	if err == nil {
		_, err = s.carryOut(r.Context(), func(ctx context.Context) (*record.Plan, error) { return s.planSync(ctx, sync) })
	}
	switch {
	case fault.Is(err, fault.NotFound):
		return httpkit.Reply(w, http.StatusNotFound, map[string]string{"err": err.Error()})
	case err != nil:
		return err
	}
	var reply struct {
		Warnings []string `json:"warnings,omitempty"`
	}
	if reply.Warnings, err = s.Disagreements(r.Context(), sync); err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, reply)
}

func (b syncBatch) read() (record.Sync, error) {
	sync := record.Sync{}
	for _, name := range slices.Sorted(maps.Keys(b)) {
		scans, err := record.ParseTyped(name, record.ImageInstance)
		if err != nil {
			return nil, err
		}
		if sync[scans], err = readGroups(b[name]); err != nil {
			return nil, err
		}
	}
	return sync, nil
}

func readGroups(groups map[string]syncedGroup) (map[record.ID]int, error) {
	totals := map[record.ID]int{}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		pages := groups[name].Pages
		if pages == nil || *pages < 0 {
			return nil, fault.New(fault.Invalid, "%.250s needs a pages_total that is a whole number from 0.", name)
		}
		group, err := record.ParseQName(name)
		if err != nil {
			return nil, err
		}
		totals[group] = int(*pages)
	}
	return totals, nil
}

func (s *Service) planSync(ctx context.Context, sync record.Sync) (*record.Plan, error) {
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

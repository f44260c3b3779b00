package catalog

import (
	"cmp"
	"context"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/domain/record"
)

// ReserveIDs reserves the next unused ids with a prefix.
type ReserveIDs struct {
	Caller access.Caller
	Prefix record.Prefix
	Count  int
}

// Run needs a contributor.
func (cmd ReserveIDs) Run(ctx context.Context, s *Service) (ids []record.ID, err error) {
	if ctx, err = commands.Authorize(ctx, cmd.Caller, record.Contributors...); err != nil {
		return nil, err
	}
	if err := s.Store.CatchUp(ctx, record.CatalogStream); err != nil {
		return nil, err
	}
	if ids, err = s.reserve(ctx, cmd.Prefix, cmd.Count); err == nil {
		s.Store.Settle(ctx, record.CatalogStream)
	}
	return ids, err
}

func (s *Service) reserve(ctx context.Context, prefix record.Prefix, count int) ([]record.ID, error) {
	return commands.UpdateWithResult(ctx, s.Store, record.CatalogStream, func() (_ []event.Event, ids []record.ID, err error) {
		highest, err := s.counter(ctx, prefix)
		if err == nil {
			ids, highest, err = s.nextUnused(ctx, prefix, highest, count)
		}
		return []event.Event{record.IDsReserved{Counters: map[record.Prefix]int64{prefix.Counter(): highest}}}, ids, err
	})
}

func (s *Service) counter(ctx context.Context, prefix record.Prefix) (int64, error) {
	highest, counted, err := s.Index.Counter(ctx, prefix)
	if err != nil {
		return 0, err
	}
	return highest, prefix.Check(counted)
}

// maxLookup is how many ids are looked up at once, in a long run of used ones.
const maxLookup = 8192

// nextUnused finds the first unused ids past a number, and returns the number of the last.
func (s *Service) nextUnused(ctx context.Context, prefix record.Prefix, last int64, count int) (ids []record.ID, _ int64, err error) {
	for width := count; len(ids) < count; width = min(2*width, maxLookup) {
		candidates := make([]record.ID, width)
		for i := range candidates {
			candidates[i] = prefix.ID(last + 1 + int64(i))
		}
		used, err := s.Index.Used(ctx, candidates)
		if err != nil {
			return nil, 0, err
		}
		slices.Sort(used)
		for i := 0; i < width && len(ids) < count; i, last = i+1, last+1 {
			if _, taken := slices.BinarySearch(used, candidates[i]); !taken {
				ids = append(ids, candidates[i])
			}
		}
	}
	return ids, last, nil
}

// ReserveID reserves one chosen id, by raising its prefix's counter to it.
type ReserveID struct {
	Caller access.Caller
	ID     record.ID
}

// Run needs a contributor.
func (cmd ReserveID) Run(ctx context.Context, s *Service) error {
	ctx, forbidden := commands.Authorize(ctx, cmd.Caller, record.Contributors...)
	prefix, number, err := cmd.ID.Split()
	if err = cmp.Or(forbidden, err); err != nil {
		return err
	}
	if err := s.Store.CatchUp(ctx, record.CatalogStream); err != nil {
		return err
	}
	used, err := s.Index.Used(ctx, []record.ID{cmd.ID})
	if err != nil {
		return err
	}
	if len(used) > 0 {
		return record.ErrExists(cmd.ID)
	}
	if _, err := s.counter(ctx, prefix); err != nil {
		return err
	}
	if err := s.raiseCounters(ctx, map[record.Prefix]int64{prefix: number}); err != nil {
		return err
	}
	s.Store.Settle(ctx, record.CatalogStream)
	return nil
}

// raiseCounters moves counters up to the numbers given, and never down.
func (s *Service) raiseCounters(ctx context.Context, numbers map[record.Prefix]int64) error {
	return s.Store.UpdateIndexed(ctx, record.CatalogStream, func() ([]event.Event, error) {
		raised := map[record.Prefix]int64{}
		for prefix, number := range numbers {
			highest, counted, err := s.Index.Counter(ctx, prefix)
			if err != nil {
				return nil, err
			}
			if !counted || number > highest {
				raised[prefix.Counter()] = max(number, raised[prefix.Counter()])
			}
		}
		if len(raised) == 0 {
			return nil, nil
		}
		return []event.Event{record.IDsReserved{Counters: raised}}, nil
	})
}

package catalog

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/commands"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func (s *Service) putNextIDs(w http.ResponseWriter, r *http.Request) error {
	count := 1
	if r.URL.Query().Has("n") {
		var err error
		if count, err = s.count("n", r.URL.Query().Get("n"), 1); err != nil {
			return err
		}
	}
	if err := s.Store.CatchUp(r.Context(), record.CatalogStream); err != nil {
		return err
	}
	ids, err := s.reserve(r.Context(), record.Prefix(httpkit.Var(r, "prefix")), count)
	if err == nil {
		s.replyIDs(w, r, ids...)
	}
	return err
}

func (s *Service) count(name, value string, least int) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < least || n > s.Limits.IDs {
		return 0, fault.New(fault.Invalid, "%s must be a whole number from %d to the limit of %d (--max-ids), not %.40q.", name, least, s.Limits.IDs, value)
	}
	return n, nil
}

// replyIDs ends without a newline, as editors take the whole body for the id.
func (s *Service) replyIDs(w http.ResponseWriter, r *http.Request, ids ...record.ID) {
	lines := make([]string, len(ids))
	for i, id := range ids {
		lines[i] = string(id)
	}
	s.Store.Settle(r.Context(), record.CatalogStream)
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, strings.Join(lines, "\n")) // a client that left needs no answer
}

func (s *Service) reserve(ctx context.Context, prefix record.Prefix, count int) (ids []record.ID, err error) {
	err = s.Store.UpdateIndexed(commands.Yielding(ctx, &ids), record.CatalogStream, func() ([]event.Event, error) {
		highest, err := s.counter(ctx, prefix)
		if err == nil {
			ids, highest, err = s.unused(ctx, prefix, highest, count)
		}
		return []event.Event{record.IDsReserved{Counters: map[record.Prefix]int64{prefix.Counter(): highest}}}, err
	})
	return ids, err
}

func (s *Service) counter(ctx context.Context, prefix record.Prefix) (int64, error) {
	highest, counted, err := s.Index.Counter(ctx, prefix)
	if err != nil {
		return 0, err
	}
	return highest, prefix.Check(counted)
}

// widestSearch is how many ids are looked up at once, in a long run of used ones.
const widestSearch = 8192

// unused finds the first ids past a number, and gives the number of the last.
func (s *Service) unused(ctx context.Context, prefix record.Prefix, last int64, count int) (ids []record.ID, _ int64, err error) {
	for width := count; len(ids) < count; width = min(2*width, widestSearch) {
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

func (s *Service) putID(w http.ResponseWriter, r *http.Request) error {
	ctx, id := r.Context(), record.ID(httpkit.Var(r, "id"))
	prefix, number, err := id.Split()
	if err != nil {
		return err
	}
	if err := s.Store.CatchUp(ctx, record.CatalogStream); err != nil {
		return err
	}
	used, err := s.Index.Used(ctx, []record.ID{id})
	if err != nil {
		return err
	}
	if len(used) > 0 {
		return record.ErrExists(id)
	}
	if _, err := s.counter(ctx, prefix); err != nil {
		return err
	}
	if err := s.raise(ctx, map[record.Prefix]int64{prefix: number}); err != nil {
		return err
	}
	s.replyIDs(w, r, id)
	return nil
}

// raise moves counters up to the numbers given, and never down.
func (s *Service) raise(ctx context.Context, numbers map[record.Prefix]int64) error {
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

package catalog

import (
	"context"
	"net/http"

	"golang.org/x/sync/errgroup"

	"pressmark/commands"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
)

// Import is the body of POST /catalog/import.
type Import struct {
	Records  []ImportRecord          `json:"records"`
	Counters map[record.Prefix]int64 `json:"counters,omitempty"`
}

// ImportRecord is the whole graph of one record.
type ImportRecord struct {
	ID     record.ID `json:"id"`
	Turtle string    `json:"turtle"`
}

// ImportResult tells what became of one record. The reply lists them in order.
type ImportResult struct {
	ID      record.ID `json:"id"`
	Outcome string    `json:"outcome"`
	Error   string    `json:"error,omitempty"`
}

// The outcomes of an import.
const (
	Created   = "created"
	Updated   = "updated"
	Unchanged = "unchanged"
	Refused   = "refused"
)

// So many records are written side by side, to share their commits. An import
// has its graphs in memory already, while each step of a plan loads one.
const (
	importsAtOnce = 128
	stepsAtOnce   = 16
)

func (s *Service) postImport(w http.ResponseWriter, r *http.Request) error {
	batch, err := httpkit.Decode[Import](w, r, s.Limits.Body)
	if err != nil {
		return err
	}
	stamp, err := s.stamp(r.Context(), true)
	if err != nil {
		return err
	}
	if err := s.importCounters(r.Context(), batch.Counters); err != nil {
		return err
	}
	results, mentions := make([]ImportResult, len(batch.Records)), map[record.ID]int{}
	for _, in := range batch.Records {
		mentions[in.ID]++
	}
	err = each(r.Context(), len(results), importsAtOnce, func(ctx context.Context, i int) (err error) {
		if results[i].ID = batch.Records[i].ID; mentions[results[i].ID] > 1 {
			ctx = commands.Repeatable(ctx) // an earlier attempt may have stored only some of its graphs
		}
		if results[i].Outcome, err = s.importRecord(ctx, batch.Records[i], stamp.By); fault.Is(err, fault.Invalid) || fault.Is(err, fault.NotFound) {
			results[i].Outcome, results[i].Error, err = Refused, err.Error(), nil
		}
		return err
	})
	if err != nil {
		return err
	}
	s.Store.Settle(r.Context(), record.CatalogStream)
	return httpkit.Reply(w, http.StatusOK, results)
}

func each(ctx context.Context, count, atOnce int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}

func (s *Service) importRecord(ctx context.Context, in ImportRecord, by record.ID) (outcome string, err error) {
	if !in.ID.Valid() {
		return "", fault.New(fault.Invalid, "%.250q is not the id of a record.", in.ID)
	}
	body, err := s.parse([]byte(in.Turtle), "utf-8")
	if err != nil {
		return "", err
	}
	digest := blob.Sum(record.Turtle(body))
	result, err := s.revise(ctx, in.ID, func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		if now.Had(digest) {
			return nil, nil
		}
		return &record.Revised{By: by, Message: record.English("import resource"), Imported: true}, overwrite(g, body, in.ID)
	})
	switch {
	case result.created:
		return Created, err
	case result.turtle != nil:
		return Updated, err
	}
	return Unchanged, err
}

func (s *Service) importCounters(ctx context.Context, counters map[record.Prefix]int64) error {
	for prefix, highest := range counters {
		if err := prefix.Check(true); err != nil {
			return err
		}
		if highest < 0 || highest > record.MaxNumber {
			return fault.New(fault.Invalid, "The counter of %s must be from 0 to %d.", prefix, int64(record.MaxNumber))
		}
	}
	if len(counters) == 0 {
		return nil
	}
	return s.raise(ctx, counters)
}

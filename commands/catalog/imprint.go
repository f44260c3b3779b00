package catalog

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/imprint"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
)

// Describe makes or updates the record of a published work. Repeating it changes nothing.
func (s *Service) Describe(ctx context.Context, work imprint.Imprint) error {
	stamp, err := s.stamp(ctx, access.Caller{}, true)
	if err != nil {
		return err
	}
	_, err = s.revise(ctx, work.Record(), func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		basis, err := s.storedGraph(ctx, now.Basis)
		if err != nil {
			return nil, err
		}
		if basis = work.Merge(g, basis); basis == nil {
			return nil, nil
		}
		next := &record.Revised{By: stamp.By, Message: work.Message()}
		stamp.LogSave(g, work.Record(), now.Exists(), next.Message)
		if next.Basis, err = s.storeSalted(ctx, record.Turtle(basis)); err != nil {
			return nil, err
		}
		return next, nil
	})
	return err
}

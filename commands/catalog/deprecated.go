package catalog

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
)

// Deprecated: run a [SaveFocus], which finds the record that holds id.
func (s *Service) SaveFocus(ctx context.Context, id, _ record.ID, turtle []byte, change Change) error {
	cmd, err := change.ToSaveFocus(access.CallerOf(ctx), id, turtle, s.Limits)
	if err == nil {
		_, err = cmd.Run(ctx, s)
	}
	return err
}

// Deprecated: run a [SaveOutline].
func (s *Service) SaveOutline(ctx context.Context, target record.Outlined, sheet Sheet) ([]outline.Problem, error) {
	cmd, err := sheet.ToSaveOutline(access.CallerOf(ctx), target, s.Limits)
	if err != nil {
		return nil, err
	}
	saved, err := cmd.Run(ctx, s)
	return saved.Problems, err
}

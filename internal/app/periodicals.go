package app

import (
	"context"

	"pressmark/internal/blob"
	"pressmark/internal/projector"
)

func periodicalModels(blob.Store) []projector.Model { return nil }

func (s *server) periodicals(context.Context) (area, error) { return area{}, nil }

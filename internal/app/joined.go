package app

import (
	"context"

	"pressmark/internal/blob"
	"pressmark/internal/projector"
)

func joinedModels(blob.Store) []projector.Model     { return nil }
func joinedReactors(blob.Store) []projector.Reactor { return nil }

// joined is what spans the areas: the one search, the history, and the
// catalogue records of publications.
func (s *server) joined(context.Context) (area, error) { return area{}, nil }

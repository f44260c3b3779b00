package app

import (
	"context"

	"pressmark/internal/blob"
	"pressmark/internal/projector"
)

// CatalogConfig holds the catalogue's settings.
type CatalogConfig struct{}

func catalogModels(blob.Store) []projector.Model     { return nil }
func catalogReactors(blob.Store) []projector.Reactor { return nil }

func (s *server) catalog(context.Context) (area, error) { return area{}, nil }

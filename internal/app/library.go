package app

import (
	"context"

	"pressmark/internal/blob"
	"pressmark/internal/projector"
)

// LibraryConfig holds the library's settings.
type LibraryConfig struct{}

func libraryModels(blob.Store) []projector.Model { return nil }

func (s *server) library(context.Context) (area, error) { return area{}, nil }

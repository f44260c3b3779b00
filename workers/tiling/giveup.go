package tiling

import (
	"context"
	"strings"

	"pressmark/domain/imagery"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/jobs"
)

// giveUp records why an image has no pyramid, so that nobody waits for one.
func (t *Tiler) giveUp(ctx context.Context, key string) error {
	hash, _, _ := strings.Cut(key, " ")
	image := blob.Hash(hash)
	if err := t.Store.CatchUp(ctx, imagery.Model); err != nil {
		return err
	}
	tilings, err := t.Images.Tilings(ctx, image)
	if err != nil || tilings[image].Pyramid != "" {
		return err
	}
	return t.Store.Add(ctx, imagery.Stream(image), imagery.TilingFailed{Image: image, Problem: jobs.GivenUp, Fixable: true})
}

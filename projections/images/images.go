// Package images is the read model of tile pyramids.
package images

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/erasure"
	"pressmark/domain/imagery"
	"pressmark/internal/format/imaging"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

const schema = `CREATE TABLE images (
	image text PRIMARY KEY, pyramid text NOT NULL, problem text NOT NULL, fixable boolean NOT NULL, tried timestamptz NOT NULL)`

// Model builds the table of pyramids.
func Model() projector.Model {
	return projector.Model{Name: imagery.Model, Version: 1, Schema: schema, Handler: projections.Each(apply, imagery.Events, erasure.Events)}
}

func apply(ctx context.Context, s projections.Step) error {
	const save = `INSERT INTO images VALUES ($1, $2, $3, $4, $5) ON CONFLICT (image) DO UPDATE
		SET pyramid = excluded.pyramid, problem = excluded.problem, fixable = excluded.fixable, tried = excluded.tried`
	switch e := s.Event.(type) {
	case imagery.Tiled:
		return s.Exec(ctx, save, e.Image, e.Pyramid, "", false, s.Time)
	case imagery.TilingFailed:
		return s.Exec(ctx, save, e.Image, "", e.Problem, e.Fixable, s.Time)
	case erasure.BlobsPurged:
		return s.Exec(ctx, `DELETE FROM images WHERE image = ANY($1)`, pq.Array(e.Blobs))
	}
	return nil
}

// Tiling is the outcome of an image's tiling. The zero value was never tried.
type Tiling struct {
	Pyramid blob.Hash
	Problem string
	Fixable bool
	Tried   time.Time
}

// Due reports whether the image should be tiled now.
func (t Tiling) Due(now time.Time) bool {
	return t.Tried.IsZero() || t.Fixable && now.Sub(t.Tried) > time.Minute || imaging.Outdated(t.Problem)
}

// Reader queries the model.
type Reader struct{ DB *sqlx.DB }

// Tilings finds those of the images that were tried.
func (r Reader) Tilings(ctx context.Context, hashes ...blob.Hash) (map[blob.Hash]Tiling, error) {
	type row struct {
		image blob.Hash
		Tiling
	}
	rows, err := projections.Select(ctx, r.DB, func(r *row) []any { return []any{&r.image, &r.Pyramid, &r.Problem, &r.Fixable, &r.Tried} },
		`SELECT image, pyramid, problem, fixable, tried FROM images.images WHERE image = ANY($1)`, pq.Array(hashes))
	tilings := make(map[blob.Hash]Tiling, len(rows))
	for _, r := range rows {
		tilings[r.image] = r.Tiling
	}
	return tilings, err
}

// Misread reports whether an earlier release made an image's pyramid from the wrong pixels. A file that cannot be read now was not.
func (t Tiling) Misread(ctx context.Context, blobs blob.Store, image blob.Hash) bool {
	if t.Pyramid == "" {
		return false
	}
	tiles, err := blobs.Open(ctx, t.Pyramid)
	if err != nil {
		return false
	}
	defer tiles.Close()
	source, err := blobs.Open(ctx, image)
	if err != nil {
		return false
	}
	defer source.Close()
	pyramid, err := imaging.ReadPyramid(tiles)
	return err == nil && pyramid.Misread(source)
}

package image

import (
	"context"
	"image"
	"time"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
	"pressmark/internal/platform/blob"
	"pressmark/projections/images"
	"pressmark/readapi/wire"
)

// tilingTimeout is how long a request waits for its image to be tiled.
const tilingTimeout = time.Minute

// found is an image that the caller may see.
type found struct {
	content.Sighting
	size image.Point
	// tiles is empty until the image is known to be tiled.
	tiles   blob.Hash
	pyramid *imaging.Pyramid
	// epoch is the one in which the image was found to be public.
	epoch int64
}

// find needs no database for a public image, as long as its cache entry
// is of the current epoch.
func (s *Server) find(ctx context.Context, sha1 string) (f found, err error) {
	epoch, fresh := s.Epoch()
	known, cached := s.public.Get(sha1)
	if cached && fresh && known.epoch == epoch {
		return known, nil
	}
	f.epoch = epoch
	if f.Sighting, err = s.File(ctx, sha1); err != nil {
		return f, err
	}
	if !f.Verdict.Visible() {
		return f, f.Verdict.Refusal("image")
	}
	if f.size = known.size; !cached {
		f.size, err = s.measure(ctx, f.Resource)
	}
	if err == nil {
		s.cacheIfPublic(sha1, f)
	}
	return f, err
}

func (s *Server) cacheIfPublic(sha1 string, f found) {
	if f.Verdict == access.Public {
		s.public.Add(sha1, f)
	}
}

func (s *Server) measure(ctx context.Context, resource content.Resource) (image.Point, error) {
	file, err := wire.Open(ctx, s.Blobs, resource.Blob, "image")
	if err != nil {
		return image.Point{}, err
	}
	defer file.Close()
	size, err := imaging.Measure(file)
	if fault.Is(err, fault.Invalid) {
		err = unusable(fault.NotFound, resource, err.Error())
	}
	return size, err
}

func unusable(kind fault.Kind, resource content.Resource, problem string) error {
	return fault.New(kind, "%s cannot be shown: %s.", resource.Filename, problem)
}

// withPyramid adds the pyramid, and orders it if it is missing.
func (s *Server) withPyramid(ctx context.Context, sha1 string, f found) (found, error) {
	if f.pyramid != nil {
		return f, nil
	}
	var err error
	if f.tiles, err = s.awaitTiles(ctx, f.Resource); err != nil {
		return f, err
	}
	// Its work may have been closed while it was tiled.
	now, err := s.find(ctx, sha1)
	if err != nil {
		return f, err
	}
	f.Sighting, f.epoch = now.Sighting, now.epoch
	file, err := wire.Open(ctx, s.Blobs, f.tiles, "image")
	if err != nil {
		return f, err
	}
	defer file.Close()
	if f.pyramid, err = imaging.ReadPyramid(file); err == nil {
		s.cacheIfPublic(sha1, f)
	}
	return f, err
}

func (s *Server) awaitTiles(ctx context.Context, resource content.Resource) (blob.Hash, error) {
	read := func(ctx context.Context) (images.Tiling, error) {
		tilings, err := s.Images.Tilings(ctx, resource.Blob)
		tiling := tilings[resource.Blob]
		tiling.Tried = tiling.Tried.UTC() // so that equal times compare as equal
		return tiling, err
	}
	waiting, cancel := context.WithTimeout(ctx, tilingTimeout)
	defer cancel()
	tiling, err := read(ctx)
	misread := func() bool { return resource.MediaType == "image/tiff" && tiling.Misread(ctx, s.Blobs, resource.Blob) }
	for start := time.Now(); err == nil && (tiling.Pyramid == "" && tiling.Due(start) || misread()); {
		if err = s.Order(ctx, resource); err == nil {
			tiling, err = s.tilings.Change(waiting, string(resource.Blob), tiling, read)
		}
	}
	switch {
	case err != nil && waiting.Err() != nil:
		return "", fault.New(fault.Unavailable, "%s is still being tiled. Try again.", resource.Filename)
	case err != nil || tiling.Pyramid != "":
		return tiling.Pyramid, err
	case tiling.Fixable:
		return "", unusable(fault.NotImplemented, resource, tiling.Problem)
	}
	return "", unusable(fault.NotFound, resource, tiling.Problem)
}

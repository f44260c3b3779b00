package imaging

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"

	"pressmark/internal/platform/background"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/semaphore"
)

const (
	replyQuality = 85
	cachedTiles  = 128
	// CacheSize is the most that a Composer's decoded tiles hold.
	CacheSize = cachedTiles * TileSize * TileSize * 3 / 2
	// pixelBudget bounds the pixels of all views in progress, and so their memory.
	pixelBudget = 128 << 20
)

// Tone is how many colours a view has.
type Tone int

// The tones.
const (
	Colour Tone = iota
	Grey
	Bitonal
)

// View is a region of an image, scaled, then mirrored, then rotated.
type View struct {
	Region   image.Rectangle // within the image, and not empty
	Size     image.Point
	Mirror   bool
	Quarters int // clockwise, from 0 to 3
	Tone     Tone
	PNG      bool // else JPEG
}

// Source is a pyramid's index and file. ID is its key in the tile cache.
type Source struct {
	ID string
	*Pyramid
	File io.ReadSeeker
}

type tileKey struct {
	source string
	offset int64
}

// Composer renders views, with bounded concurrency.
type Composer struct {
	tiles  *lru.Cache[tileKey, raster]
	budget *semaphore.Weighted
}

// NewComposer works on as many views at once as there are cores.
func NewComposer() *Composer {
	tiles, _ := lru.New[tileKey, raster](cachedTiles) // it fails only for a size below 1
	return &Composer{tiles: tiles, budget: semaphore.NewWeighted(pixelBudget)}
}

// Compose makes a view from the smallest level that has enough pixels.
func (c *Composer) Compose(ctx context.Context, s Source, v View) ([]byte, error) {
	levels, level := Levels(s.Size()), 0
	for level+1 < len(levels) && ceilShift(v.Region.Dx(), level+1) >= v.Size.X && ceilShift(v.Region.Dy(), level+1) >= v.Size.Y {
		level++
	}
	// Even corners keep the chroma aligned.
	needed := image.Rect(v.Region.Min.X>>level&^1, v.Region.Min.Y>>level&^1, ceilShift(v.Region.Max.X, level), ceilShift(v.Region.Max.Y, level))
	pixels := int64(needed.Dx())*int64(needed.Dy()) + 3*int64(v.Size.X)*int64(v.Size.Y)
	weight := min(max(pixels, pixelBudget/int64(background.Cores+1)), pixelBudget)
	if err := c.budget.Acquire(ctx, weight); err != nil {
		return nil, err
	}
	defer c.budget.Release(weight)
	planes := s.Planes
	if v.Tone != Colour {
		planes = 1
	}
	part := newRaster(needed.Size(), planes)
	if err := c.assemble(ctx, part, s, level, needed); err != nil {
		return nil, err
	}
	scale := 1 / float64(int(1)<<level)
	within := v.Region.Sub(needed.Min.Mul(1 << level))
	return v.encode(part.resampled(v.Size,
		interval{float64(within.Min.X), float64(within.Max.X)}.scaled(scale), interval{float64(within.Min.Y), float64(within.Max.Y)}.scaled(scale)))
}

func ceilShift(n, level int) int { return (n + 1<<level - 1) >> level }

func (c *Composer) assemble(ctx context.Context, into raster, s Source, level int, needed image.Rectangle) error {
	first, end := needed.Min.Div(TileSize), grid(needed.Max)
	levelSize := Levels(s.Size())[level]
	for y := first.Y; y < end.Y; y++ {
		for x := first.X; x < end.X; x++ {
			tile, err := c.tile(ctx, s, s.span(level, image.Pt(x, y)))
			if err != nil {
				return err
			}
			bounds := tileBounds(levelSize, image.Pt(x, y))
			shared := bounds.Intersect(needed)
			into.crop(shared.Sub(needed.Min)).copyFrom(tile.crop(shared.Sub(bounds.Min)))
		}
	}
	return nil
}

func (c *Composer) tile(ctx context.Context, s Source, span Span) (raster, error) {
	key := tileKey{s.ID, span.Offset}
	if tile, cached := c.tiles.Get(key); cached || ctx.Err() != nil {
		return tile, ctx.Err()
	}
	if _, err := s.File.Seek(span.Offset, io.SeekStart); err != nil {
		return nil, err
	}
	img, err := jpeg.Decode(io.LimitReader(s.File, span.Length))
	if err != nil {
		return nil, fmt.Errorf("read a tile of %s: %w", s.ID, err)
	}
	tile := rasterOf(img)
	c.tiles.Add(key, tile)
	return tile, nil
}

func (r raster) resampled(size image.Point, across, down interval) raster {
	if r.size() == size && across == (interval{0, float64(size.X)}) && down == (interval{0, float64(size.Y)}) {
		return r
	}
	out := newRaster(size, len(r))
	resample(out[0], r[0], across, down)
	// With an odd side, the last chroma pixel reaches past the image.
	chroma := func(s interval, side int) interval {
		return interval{s.from, s.from + (s.to-s.from)*float64(2*half(side))/float64(side)}.scaled(0.5)
	}
	for i := 1; i < len(r); i++ {
		resample(out[i], r[i], chroma(across, size.X), chroma(down, size.Y))
	}
	return out
}

func (v View) encode(r raster) ([]byte, error) {
	t := transformOf([]int{1, 6, 3, 8}[v.Quarters])
	t.flipX = t.flipX != v.Mirror
	r = r.each(t.apply)
	if v.Tone == Bitonal {
		for i, luma := range r[0].pix {
			r[0].pix[i] = 255 * (luma >> 7)
		}
	}
	var out bytes.Buffer
	if !v.PNG {
		err := jpeg.Encode(&out, r.image(), &jpeg.Options{Quality: replyQuality})
		return out.Bytes(), err
	}
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, v.forPNG(r))
	return out.Bytes(), err
}

// forPNG picks the form that the encoder writes with the fewest bits.
func (v View) forPNG(r raster) image.Image {
	switch {
	case v.Tone == Bitonal:
		for i := range r[0].pix {
			r[0].pix[i] &= 1
		}
		return &image.Paletted{Pix: r[0].pix, Stride: r[0].stride, Rect: r[0].bounds(), Palette: color.Palette{color.Black, color.White}}
	case len(r) == 1:
		return r.image()
	}
	rgb := image.NewRGBA(r[0].bounds())
	draw.Draw(rgb, rgb.Rect, r.image(), image.Point{}, draw.Src)
	return rgb
}

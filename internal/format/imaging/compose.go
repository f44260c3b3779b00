package imaging

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"

	lru "github.com/hashicorp/golang-lru/v2"
)

const (
	replyQuality = 85
	cachedTiles  = 128
	// CacheSize is the most that a Composer's decoded tiles hold.
	CacheSize = cachedTiles * TileSize * TileSize * 3 / 2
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

// Composer renders views. Its caller bounds how many at once.
type Composer struct{ tiles *lru.Cache[tileKey, raster] }

// NewComposer makes one with an empty cache.
func NewComposer() *Composer {
	tiles, _ := lru.New[tileKey, raster](cachedTiles) // it fails only for a size below 1
	return &Composer{tiles: tiles}
}

// partFor is what a view needs of the smallest level that has enough pixels.
func (s Source) partFor(v View) (level int, needed image.Rectangle, planes int) {
	levels := Levels(s.Size())
	for level+1 < len(levels) && ceilShift(v.Region.Dx(), level+1) >= v.Size.X && ceilShift(v.Region.Dy(), level+1) >= v.Size.Y {
		level++
	}
	if planes = s.Planes; v.Tone != Colour {
		planes = 1
	}
	// Even corners keep the chroma aligned.
	return level, image.Rect(v.Region.Min.X>>level&^1, v.Region.Min.Y>>level&^1, ceilShift(v.Region.Max.X, level), ceilShift(v.Region.Max.Y, level)), planes
}

// Cost is how many pixels Compose reads and writes for a view, and how many bytes it holds meanwhile.
func (s Source) Cost(v View) (pixels, bytes int64) {
	const codecs = 2 << 20 // a tile's decoder, and the encoder
	level, needed, planes := s.partFor(v)
	read, written := int64(needed.Dx())*int64(needed.Dy()), int64(v.Size.X)*int64(v.Size.Y)
	if bytes = read; level > 0 || needed != v.Region || needed.Size() != v.Size {
		bytes += written
	}
	if v.Mirror || v.Quarters != 0 {
		bytes += written
	}
	if planes > 1 {
		if bytes += bytes / 2; v.PNG {
			bytes += 4 * written
		}
	}
	return read + written, bytes + codecs
}

// Compose writes a view. It stops soon after ctx ends.
func (c *Composer) Compose(ctx context.Context, w io.Writer, s Source, v View) error {
	level, needed, planes := s.partFor(v)
	part := newRaster(needed.Size(), planes)
	if err := c.assemble(ctx, part, s, level, needed); err != nil {
		return err
	}
	scale := 1 / float64(int(1)<<level)
	within := v.Region.Sub(needed.Min.Mul(1 << level))
	part = part.resampled(v.Size,
		interval{float64(within.Min.X), float64(within.Max.X)}.scaled(scale), interval{float64(within.Min.Y), float64(within.Max.Y)}.scaled(scale))
	return untilFailure(ctx, w, func(w io.Writer) error { return v.encode(w, part) })
}

// abortingWriter panics with its first error, since the JPEG encoder would go on to the last pixel.
type abortingWriter struct {
	ctx context.Context
	io.Writer
}

type aborted struct{ error }

func (w abortingWriter) Write(data []byte) (int, error) {
	n, err := w.Writer.Write(data)
	if err = cmp.Or(err, w.ctx.Err()); err != nil {
		panic(aborted{err})
	}
	return n, nil
}

func untilFailure(ctx context.Context, w io.Writer, encode func(io.Writer) error) (err error) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case aborted:
			err = caught.error
		default:
			panic(caught)
		}
	}()
	return encode(abortingWriter{ctx, w})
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

func (v View) encode(w io.Writer, r raster) error {
	t := transformOf([]int{1, 6, 3, 8}[v.Quarters])
	t.flipX = t.flipX != v.Mirror
	r = r.each(t.apply)
	if v.Tone == Bitonal {
		for i, luma := range r[0].pix {
			r[0].pix[i] = 255 * (luma >> 7)
		}
	}
	if !v.PNG {
		return jpeg.Encode(w, r.image(), &jpeg.Options{Quality: replyQuality})
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, v.forPNG(r))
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

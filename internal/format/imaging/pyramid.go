package imaging

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"

	"pressmark/internal/platform/memory"
)

// TileSize is the side of a tile, in pixels.
const TileSize = 512

// tileQuality is high, as replies that are not whole tiles are encoded from them again.
const tileQuality = 88

// Levels lists an image's size at each level, halving until one tile holds it.
func Levels(size image.Point) []image.Point {
	levels := []image.Point{size}
	for size.X > TileSize || size.Y > TileSize {
		size = image.Pt(half(size.X), half(size.Y))
		levels = append(levels, size)
	}
	return levels
}

func grid(size image.Point) image.Point {
	return size.Add(image.Pt(TileSize-1, TileSize-1)).Div(TileSize)
}

// tileBounds is a tile's place in its level.
func tileBounds(level, tile image.Point) image.Rectangle {
	corner := tile.Mul(TileSize)
	return image.Rectangle{corner, corner.Add(image.Pt(TileSize, TileSize))}.Intersect(image.Rectangle{Max: level})
}

// Pyramid is the index of a file of tiles. The file holds the JPEGs level by
// level and row by row, then this index as JSON, then the index's length in
// four bytes.
type Pyramid struct {
	Width   int     `json:"width"`
	Height  int     `json:"height"`
	Planes  int     `json:"planes"`  // 1 for grey, 3 for colour
	Offsets []int64 `json:"offsets"` // where each tile starts, and where the last ends
	Decoder int     `json:"decoder,omitempty"`
}

// decoderVersion is raised when some kind of image is read differently.
const decoderVersion = 1

// Size is that of the full image.
func (p *Pyramid) Size() image.Point { return image.Pt(p.Width, p.Height) }

// Build writes an image's pyramid. An image that cannot be read is a
// fault.Invalid, TooLarge or NotImplemented. It waits for its share of the memory budget.
func Build(ctx context.Context, w io.Writer, source io.ReadSeeker, maxPixels int64) error {
	ctx, end := memory.Scope(ctx)
	defer end()
	whole, err := decode(ctx, source, maxPixels)
	if err != nil {
		return err
	}
	return whole.writePyramid(ctx, w)
}

func (whole picture) writePyramid(ctx context.Context, w io.Writer) error {
	p := Pyramid{Width: whole.size.X, Height: whole.size.Y, Planes: whole.planes, Offsets: []int64{0}, Decoder: decoderVersion}
	smaller, top := newRaster(image.Pt(half(p.Width), half(p.Height)), p.Planes), 0
	err := whole.bands(func(band raster) error {
		for y := 0; y < band.size().Y; y += TileSize {
			row := band.crop(image.Rect(0, y, p.Width, min(y+TileSize, band.size().Y)))
			smaller.crop(image.Rect(0, top, half(p.Width), top+half(row.size().Y))).copyFrom(row.each(plane.halved))
			top += TileSize / 2
		}
		return p.writeLevel(ctx, w, band)
	})
	for i := 1; err == nil && i < len(Levels(p.Size())); i++ {
		err, smaller = p.writeLevel(ctx, w, smaller), smaller.each(plane.halved)
	}
	if err != nil {
		return err
	}
	index, err := json.Marshal(p)
	if err == nil {
		_, err = w.Write(binary.BigEndian.AppendUint32(index, uint32(len(index))))
	}
	return err
}

func (p *Pyramid) writeLevel(ctx context.Context, w io.Writer, r raster) error {
	var encoded bytes.Buffer
	tiles := grid(r.size())
	for i := range tiles.X * tiles.Y {
		tile := r.crop(tileBounds(r.size(), image.Pt(i%tiles.X, i/tiles.X)))
		if err := errors.Join(ctx.Err(), jpeg.Encode(&encoded, tile.image(), &jpeg.Options{Quality: tileQuality})); err != nil {
			return err
		}
		size, err := encoded.WriteTo(w)
		if err != nil {
			return err
		}
		p.Offsets = append(p.Offsets, p.Offsets[len(p.Offsets)-1]+size)
	}
	return nil
}

// ReadPyramid reads the index of a file that Build wrote.
func ReadPyramid(file io.ReadSeeker) (*Pyramid, error) {
	var length uint32
	var p Pyramid
	_, err := file.Seek(-4, io.SeekEnd)
	if err == nil {
		err = binary.Read(file, binary.BigEndian, &length)
	}
	if err == nil {
		_, err = file.Seek(-4-int64(length), io.SeekEnd)
	}
	if err == nil {
		err = json.NewDecoder(io.LimitReader(file, int64(length))).Decode(&p)
	}
	if err != nil {
		return nil, fmt.Errorf("read the index of a pyramid: %w", err)
	}
	return &p, nil
}

// Span is where something, such as a tile's JPEG, lies in a file.
type Span struct{ Offset, Length int64 }

func (p *Pyramid) span(level int, tile image.Point) Span {
	levels, i := Levels(p.Size()), 0
	for _, size := range levels[:level] {
		i += grid(size).X * grid(size).Y
	}
	i += tile.Y*grid(levels[level]).X + tile.X
	return Span{p.Offsets[i], p.Offsets[i+1] - p.Offsets[i]}
}

// Stored finds the tile that shows a region at a size. slack is how far each
// side may be from the tile's, for a side that the client left to be computed.
func (p *Pyramid) Stored(region image.Rectangle, size, slack image.Point) (Span, bool) {
	for level, levelSize := range Levels(p.Size()) {
		tile := region.Min.Div(TileSize << level)
		bounds := tileBounds(levelSize, tile)
		covered := image.Rectangle{bounds.Min.Mul(1 << level), bounds.Max.Mul(1 << level)}.Intersect(image.Rectangle{Max: p.Size()})
		off := bounds.Size().Sub(size)
		if covered == region && max(off.X, -off.X) <= slack.X && max(off.Y, -off.Y) <= slack.Y {
			return p.span(level, tile), true
		}
	}
	return Span{}, false
}

package imaging

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"slices"

	"github.com/kovidgoyal/imaging/prism/meta/icc"
)

// pngFile reads a PNG a few rows at a time, which image/png cannot. It only undoes the
// compression and the filters, and hands each strip to image/png as an image of its own.
type pngFile struct {
	source      *bufio.Reader
	head        []byte // the IHDR chunk
	colours     []byte // the PLTE and tRNS chunks, whole
	transparent bool
	profile     []byte // the iCCP chunk
	left        int64  // in the current chunk
}

const (
	pngSignature = "\x89PNG\r\n\x1a\n"
	stripHeight  = 32
)

// openPNG reads up to the pixels of a file whose header was found to be sound.
func openPNG(source io.ReadSeeker) (*pngFile, error) {
	f := &pngFile{source: bufio.NewReader(rewound(source))}
	if _, err := f.source.Discard(len(pngSignature)); err != nil {
		return nil, err
	}
	for {
		kind, err := f.nextChunk()
		if err != nil || kind == "IDAT" && len(f.head) == 13 {
			return f, err
		}
		const longestPalette = 3 * 256
		if data, _ := f.source.Peek(int(min(f.left, longestPalette))); kind == "IHDR" {
			f.head = slices.Clone(data)
		} else if (kind == "PLTE" || kind == "tRNS") && len(f.colours) < 2*longestPalette {
			f.colours, f.transparent = appendChunk(f.colours, kind, data), f.transparent || kind == "tRNS"
		}
		if kind == "iCCP" && f.left <= maxProfile {
			f.profile, _ = io.ReadAll(io.LimitReader(f.source, f.left)) // a failure comes again with the next read
			f.left = 0
		}
		if _, err := f.source.Discard(int(f.left) + crc32.Size); err != nil {
			return nil, err
		}
	}
}

func (f *pngFile) nextChunk() (kind string, err error) {
	var start [8]byte
	_, err = io.ReadFull(f.source, start[:])
	f.left = int64(binary.BigEndian.Uint32(start[:]))
	return string(start[4:]), err
}

func appendChunk(to []byte, kind string, data []byte) []byte {
	to = append(append(binary.BigEndian.AppendUint32(to, uint32(len(data))), kind...), data...)
	return binary.BigEndian.AppendUint32(to, crc32.ChecksumIEEE(to[len(to)-len(data)-len(kind):]))
}

// pngProfile stops at maxProfile, however far the chunk would unpack.
func pngProfile(source io.ReadSeeker) (*icc.Profile, error) {
	f, err := openPNG(source)
	if err != nil || f.profile == nil {
		return nil, err
	}
	_, packed, _ := bytes.Cut(f.profile, []byte{0, 0}) // after its name
	unpacked, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(unpacked, maxProfile))
	if err != nil {
		return nil, err
	}
	return icc.DecodeProfile(bytes.NewReader(data))
}

// Read gives the compressed pixels, which have a checksum of their own.
func (f *pngFile) Read(p []byte) (int, error) {
	for f.left == 0 {
		_, _ = f.source.Discard(crc32.Size) // a failure comes again with the next read
		if kind, err := f.nextChunk(); err != nil {
			return 0, err
		} else if kind != "IDAT" {
			f.left = 0
			return 0, io.ErrUnexpectedEOF
		}
	}
	n, err := f.source.Read(p[:min(int64(len(p)), f.left)])
	f.left -= int64(n)
	return n, err
}

func (f *pngFile) size() image.Point {
	return image.Pt(int(binary.BigEndian.Uint32(f.head)), int(binary.BigEndian.Uint32(f.head[4:])))
}

func (f *pngFile) interlaced() bool { return f.head[12] != 0 }
func (f *pngFile) grey() bool       { return f.head[9]&2 == 0 }

// bits is the size of a pixel in the file.
func (f *pngFile) bits() int {
	return int(f.head[8]) * map[byte]int{0: 1, 2: 3, 3: 1, 4: 2, 6: 4}[f.head[9]]
}

// decodedBytes is the size of a pixel that image/png has decoded.
func (f *pngFile) decodedBytes() float64 {
	const greyAlone, paletted = 0, 3
	sample := float64(max(1, f.head[8]/8))
	if f.head[9] == paletted || f.head[9] == greyAlone && !f.transparent {
		return sample
	}
	return 4 * sample
}

// bandCost estimates the memory of making the pyramid from inBands.
func (f *pngFile) bandCost() int64 {
	width, height := float64(f.size().X), float64(f.size().Y)
	return int64(width * (ofHalves*height + 2*ofRaster*TileSize + 6*f.decodedBytes()*stripHeight))
}

func (f *pngFile) inBands(ctx context.Context, profile *icc.Profile) picture {
	p := picture{size: f.size(), planes: 3}
	if f.grey() {
		p.planes = 1
	}
	p.bands = func(visit func(raster) error) error {
		pixels, err := zlib.NewReader(f)
		if err != nil {
			return invalidImage(err)
		}
		strips := &pngStrips{pngFile: f, pixels: pixels, above: make([]byte, 1+(p.size.X*f.bits()+7)/8), colourSpace: profile}
		band := newRaster(image.Pt(p.size.X, TileSize), p.planes)
		for y := 0; y < p.size.Y; y += TileSize {
			band = band.crop(image.Rect(0, 0, p.size.X, min(TileSize, p.size.Y-y)))
			if err := strips.fill(band); err != nil {
				return invalidImage(err)
			}
			if err := errors.Join(ctx.Err(), visit(band)); err != nil {
				return err
			}
		}
		if _, err := io.CopyN(io.Discard, pixels, 1); !errors.Is(err, io.EOF) { // only the end shows a wrong checksum
			return invalidImage(cmp.Or(err, errors.New("it has too many pixels")))
		}
		return nil
	}
	return p
}

type pngStrips struct {
	*pngFile
	pixels      io.Reader
	above       []byte // the last row, with its filter's byte
	colourSpace *icc.Profile
}

func (s *pngStrips) fill(band raster) error {
	for y := 0; y < band.size().Y; y += stripHeight {
		part := band.crop(image.Rect(0, y, band.size().X, min(y+stripHeight, band.size().Y)))
		img, err := s.next(part.size().Y)
		if err != nil {
			return err
		}
		strip := rasterOf(inSRGB(img, s.colourSpace))
		for _, chroma := range part[min(len(strip), len(part)):] { // this strip is grey, but others may not be
			strip = append(strip, plane{bytes.Repeat([]byte{128}, chroma.w), 0, chroma.w, chroma.h})
		}
		part.copyFrom(strip)
	}
	return nil
}

func (s *pngStrips) next(rows int) (image.Image, error) {
	stored := bytes.NewBuffer(make([]byte, 0, (rows+1)*len(s.above)))
	packer, _ := zlib.NewWriterLevel(stored, zlib.NoCompression) // the level is valid
	row := make([]byte, len(s.above))
	for range rows {
		if _, err := io.ReadFull(s.pixels, row); err != nil {
			return nil, err
		}
		if err := unfilter(row[0], row[1:], s.above[1:], (s.bits()+7)/8); err != nil {
			return nil, err
		}
		row[0] = 0
		_, _ = packer.Write(row) // a Buffer cannot fail
		row, s.above = s.above, row
	}
	_ = packer.Close()
	head := slices.Clone(s.head)
	binary.BigEndian.PutUint32(head[4:], uint32(rows))
	file := append(appendChunk([]byte(pngSignature), "IHDR", head), s.colours...)
	return png.Decode(bytes.NewReader(appendChunk(appendChunk(file, "IDAT", stored.Bytes()), "IEND", nil)))
}

// unfilter adds to each byte what the filter predicted from those to its left and above.
func unfilter(filter byte, row, above []byte, step int) error {
	const none, sub, up, average, paeth = 0, 1, 2, 3, 4
	if filter > paeth {
		return errors.New("a row has an unknown filter")
	}
	for i := 0; i < len(row) && filter != none; i++ {
		var left, corner int
		if i >= step {
			left, corner = int(row[i-step]), int(above[i-step])
		}
		switch filter {
		case sub:
			row[i] += byte(left)
		case up:
			row[i] += above[i]
		case average:
			row[i] += byte((left + int(above[i])) / 2)
		default:
			row[i] += byte(nearest(left, int(above[i]), corner))
		}
	}
	return nil
}

// nearest is Paeth's predictor.
func nearest(left, above, corner int) int {
	distance := func(to int) int { return max(left+above-corner-to, to-left-above+corner) }
	switch {
	case distance(left) <= min(distance(above), distance(corner)):
		return left
	case distance(above) <= distance(corner):
		return above
	}
	return corner
}

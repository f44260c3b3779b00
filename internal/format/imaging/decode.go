package imaging

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"slices"

	"github.com/kovidgoyal/imaging/jpeg" // reads chroma layouts that the standard decoder refuses
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"

	"pressmark/internal/fault"
)

var codecs = map[string]struct {
	decode func(io.Reader) (image.Image, error)
	config func(io.Reader) (image.Config, error)
}{
	jpegType:    {decode: jpeg.Decode},
	"image/png": {png.Decode, png.DecodeConfig}, "image/gif": {decodeGIF, gif.DecodeConfig}, "image/webp": {webp.Decode, webp.DecodeConfig},
}

// CheckSize refuses an image with more pixels than the limit.
func CheckSize(size image.Point, maxPixels int64) error {
	if int64(size.X)*int64(size.Y) > maxPixels {
		return fault.New(fault.TooLarge, "at %d x %d it passes the limit of %d pixels (--max-pixels)", size.X, size.Y, maxPixels)
	}
	return nil
}

// decode gives an image upright and in sRGB.
func decode(ctx context.Context, source io.ReadSeeker, maxPixels int64) (raster, error) {
	h, err := readHeader(source)
	if err != nil {
		return nil, err
	}
	if err := CheckSize(h.stored, maxPixels); err != nil {
		return nil, err
	}
	img, err := decodeAs(ctx, h, source)
	if err != nil {
		return nil, err
	}
	if img.Bounds().Size() != h.stored {
		return nil, fault.New(fault.Invalid, "the image is not of the size that its header states")
	}
	return rasterOf(img).each(transformOf(h.orientation).apply), nil
}

func decodeAs(ctx context.Context, h header, source io.ReadSeeker) (image.Image, error) {
	if h.mediaType == jpeg2000Type {
		return decodeExternal(ctx, source, "JPEG 2000", openJPEG, vipsJPEG2000)
	}
	img, err := decodeNative(h.mediaType, source)
	if _, unsupported := errors.AsType[tiff.UnsupportedError](err); unsupported || startsWith(source, "II+\x00", "MM\x00+") {
		return decodeExternal(ctx, source, "this kind of TIFF", vipsTIFF)
	}
	if err != nil {
		return nil, invalidImage(err)
	}
	return inSRGB(img, h, source), nil
}

func startsWith(source io.ReadSeeker, signatures ...string) bool {
	start := make([]byte, len(signatures[0]))
	_, err := io.ReadFull(rewound(source), start)
	return err == nil && slices.Contains(signatures, string(start))
}

// rewound seeks to the start. An error shows in the read that follows.
func rewound(source io.ReadSeeker) io.Reader {
	_, _ = source.Seek(0, io.SeekStart)
	return source
}

func decodeNative(mediaType string, source io.ReadSeeker) (img image.Image, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	if mediaType == tiffType {
		return tiff.Decode(rewound(source)) // unbuffered, so that it can read a file in place
	}
	return codecs[mediaType].decode(bufio.NewReader(rewound(source)))
}

// decodeGIF puts the first frame, which may be smaller, in its place on the image.
func decodeGIF(r io.Reader) (image.Image, error) {
	var start bytes.Buffer
	config, err := gif.DecodeConfig(io.TeeReader(r, &start))
	if err != nil {
		return nil, err
	}
	frame, err := gif.Decode(io.MultiReader(&start, r))
	whole := image.Rect(0, 0, config.Width, config.Height)
	if err != nil || frame.Bounds() == whole {
		return frame, err
	}
	img := image.NewRGBA(whole)
	draw.Draw(img, whole, frame, image.Point{}, draw.Src)
	return img, nil
}

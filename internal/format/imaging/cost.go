package imaging

import (
	"cmp"
	"image"
	"image/color"
	"io"

	"golang.org/x/image/tiff"
)

// largestWhole is the cost above which an image is read in bands, if its format allows.
const largestWhole = 64 << 20

// In bytes for each pixel.
const (
	ofRaster   = 1.5
	ofHalves   = 0.5 // the smaller levels
	ofExternal = 16  // a program that decodes, and then its PNG
)

// wholeCost estimates the memory of decoding an image at once, and of making its pyramid.
func wholeCost(h header, source io.ReadSeeker, convertsColours bool) int64 {
	const ofColumn, padding = 32, 32 // rows that are being converted; a JPEG's blocks
	pixels := float64(h.stored.X+padding) * float64(h.stored.Y+padding)
	decoded, working, isRaster := 4.0, 5.0, false // as for GIF and WebP
	switch h.mediaType {
	case jpegType:
		decoded, working, isRaster = h.jpegCost()
	case pngType:
		if file, err := openPNG(source); err == nil {
			decoded, working = file.decodedBytes(), 0
			if file.interlaced() {
				working = decoded / 2 // the last pass
			}
		}
	case tiffType:
		decoded, working = h.tiffCost(source, pixels)
	case jpeg2000Type:
		decoded, working = 0, ofExternal
	}
	if convertsColours {
		working, isRaster = max(working, decoded, 4), false
	}
	after := ofRaster + ofHalves
	if isRaster {
		after = ofHalves
	}
	if transformOf(h.orientation) != (transform{}) {
		after += ofRaster
	}
	return int64(min(pixels*(decoded+max(working, after))+ofColumn*float64(h.stored.X), 1<<60))
}

// jpegCost also reports whether the decoded pixels serve as the raster.
func (h header) jpegCost() (decoded, working float64, isRaster bool) {
	var samples, components, most float64
	for at := 7; at < len(h.frame); at += 3 {
		sampling := float64(h.frame[at]>>4) * float64(h.frame[at]&15)
		samples, components, most = samples+sampling, components+1, max(most, sampling)
	}
	samples /= max(most, 1)
	if decoded = components; samples == 1.5 {
		decoded = samples
	}
	if h.progressive {
		working = 4 * samples // every coefficient
	}
	if components > 1 && samples != 1.5 {
		working += 4 // it may be RGB or CMYK, which is copied
	}
	return decoded, working, components == 1 || samples == 1.5
}

func (h header) tiffCost(source io.ReadSeeker, pixels float64) (decoded, working float64) {
	config, err := tiff.DecodeConfig(rewound(source))
	if err != nil {
		return 0, ofExternal
	}
	switch _, paletted := config.ColorModel.(color.Palette); {
	case paletted || config.ColorModel == color.GrayModel:
		decoded = 1
	case config.ColorModel == color.Gray16Model:
		decoded = 2
	case config.ColorModel == color.RGBA64Model || config.ColorModel == color.NRGBA64Model:
		decoded = 8
	default:
		decoded = 4
	}
	block := image.Pt(cmp.Or(h.block.X, h.stored.X), cmp.Or(h.block.Y, h.stored.Y))
	if h.block.X == 0 {
		block.Y = min(block.Y, h.stored.Y)
	}
	return decoded, 3 * decoded * float64(block.X) * float64(block.Y) / pixels // its buffer grows by doubling
}

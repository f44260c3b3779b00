package imaging

import (
	"io"
)

// largestWhole is the cost above which an image is read in bands, if its format allows.
const largestWhole = 64 << 20

// In bytes for each pixel.
const (
	ofRaster   = 1.5
	ofHalves   = 0.5 // the smaller levels
	ofExternal = 16  // a program that decodes, and then its output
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
		decoded, working, isRaster = tiffCost(source, pixels)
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

func tiffCost(source io.ReadSeeker, pixels float64) (decoded, working float64, isRaster bool) {
	l, err := tiffLayoutOf(source)
	if err != nil || !l.native {
		return 0, ofExternal, false
	}
	const ofJPEG, ofRow = 20, 3 // which may be progressive
	if working = ofRow * float64(l.samples*l.block.X) / pixels; l.compression == tiffJPEG {
		working = ofJPEG * float64(l.block.X) * float64(l.block.Y) / pixels
	}
	return float64(l.channels()), working, l.colours == 1 && l.photometric != tiffPaletted
}

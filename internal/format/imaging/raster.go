package imaging

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"math"
)

// plane is one channel of a raster, or a part of one.
type plane struct {
	pix    []byte
	stride int
	w, h   int
}

// newPlane adds padding, to read the last row in whole words.
func newPlane(w, h int) plane { return plane{make([]byte, w*h+7), w, w, h} }

func (p plane) row(y int) []byte { return p.pix[y*p.stride:][:p.w] }

func (p plane) crop(r image.Rectangle) plane {
	return plane{p.pix[r.Min.Y*p.stride+r.Min.X:], p.stride, r.Dx(), r.Dy()}
}

func (p plane) bounds() image.Rectangle { return image.Rect(0, 0, p.w, p.h) }

// raster is an image as JPEG holds it: luma and, unless it is grey, two planes
// of chroma at half the size. Working in that form converts no colours between
// decoding a tile and encoding a reply.
type raster []plane

func half(n int) int { return (n + 1) / 2 }

func newRaster(size image.Point, planes int) raster {
	r := raster{newPlane(size.X, size.Y)}
	for range planes - 1 {
		r = append(r, newPlane(half(size.X), half(size.Y)))
	}
	return r
}

func (r raster) size() image.Point { return image.Pt(r[0].w, r[0].h) }

// crop shares r's pixels. The rectangle must start at even coordinates.
func (r raster) crop(rect image.Rectangle) raster {
	part := raster{r[0].crop(rect)}
	for _, chroma := range r[1:] {
		part = append(part, chroma.crop(image.Rect(rect.Min.X/2, rect.Min.Y/2, half(rect.Max.X), half(rect.Max.Y))))
	}
	return part
}

func (r raster) copyFrom(source raster) {
	for i, p := range r {
		for y := range p.h {
			copy(p.row(y), source[i].row(y))
		}
	}
}

func (r raster) each(change func(plane) plane) raster {
	changed := make(raster, len(r))
	for i, p := range r {
		changed[i] = change(p)
	}
	return changed
}

func (r raster) image() image.Image {
	if len(r) == 1 {
		return &image.Gray{Pix: r[0].pix, Stride: r[0].stride, Rect: r[0].bounds()}
	}
	return &image.YCbCr{
		Y: r[0].pix, Cb: r[1].pix, Cr: r[2].pix, YStride: r[0].stride, CStride: r[1].stride,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: r[0].bounds(),
	}
}

// rasterOf shares the image's pixels where it can. What is transparent becomes white.
func rasterOf(img image.Image) raster {
	size := img.Bounds().Size()
	switch img := img.(type) {
	case *image.Gray:
		return raster{{img.Pix, img.Stride, size.X, size.Y}}
	case *image.YCbCr:
		if img.SubsampleRatio == image.YCbCrSubsampleRatio420 {
			chroma := func(pix []byte) plane { return plane{pix, img.CStride, half(size.X), half(size.Y)} }
			return raster{{img.Y, img.YStride, size.X, size.Y}, chroma(img.Cb), chroma(img.Cr)}
		}
	}
	r, grey := newRaster(size, 3), true
	band := image.NewRGBA(image.Rect(0, 0, size.X, 2))
	for y := 0; y < size.Y; y += 2 {
		draw.Draw(band, band.Rect, img, img.Bounds().Min.Add(image.Pt(0, y)), draw.Src)
		grey = r.fill(y, band) && grey
	}
	if grey {
		return r[:1]
	}
	return r
}

// fill converts the two rows from y, and reports whether they have no colour.
func (r raster) fill(y int, band *image.RGBA) (grey bool) {
	grey = true
	for x := 0; x < r[0].w; x += 2 {
		var blue, red, count int
		for dy := range min(2, r[0].h-y) {
			for dx := range min(2, r[0].w-x) {
				pixel := band.Pix[dy*band.Stride+4*(x+dx):][:4]
				white := 255 - pixel[3]
				luma, cb, cr := color.RGBToYCbCr(pixel[0]+white, pixel[1]+white, pixel[2]+white)
				r[0].pix[(y+dy)*r[0].stride+x+dx] = luma
				blue, red, count = blue+int(cb), red+int(cr), count+1
			}
		}
		at := y/2*r[1].stride + x/2
		r[1].pix[at], r[2].pix[at] = byte((blue+count/2)/count), byte((red+count/2)/count)
		grey = grey && r[1].pix[at] == 128 && r[2].pix[at] == 128
	}
	return grey
}

// halved averages squares of four pixels. An odd edge is repeated.
func (p plane) halved() plane {
	out := newPlane(half(p.w), half(p.h))
	for y := range out.h {
		upper, lower, row := p.row(2*y), p.row(min(2*y+1, p.h-1)), out.row(y)
		for x := range row {
			left, right := 2*x, min(2*x+1, p.w-1)
			row[x] = byte((int(upper[left]) + int(upper[right]) + int(lower[left]) + int(lower[right]) + 2) / 4)
		}
	}
	return out
}

// transform is one of the eight orientations of an image: flip its source, then
// swap rows for columns.
type transform struct{ flipX, flipY, transpose bool }

// transformOf is the transform that makes an image of an EXIF orientation upright.
func transformOf(orientation int) transform {
	return map[int]transform{
		2: {flipX: true}, 3: {flipX: true, flipY: true}, 4: {flipY: true}, 5: {transpose: true},
		6: {flipY: true, transpose: true}, 7: {true, true, true}, 8: {flipX: true, transpose: true},
	}[orientation]
}

func (t transform) apply(p plane) plane {
	if t == (transform{}) {
		return p
	}
	out, start, across, down := newPlane(p.w, p.h), 0, 1, p.stride
	if t.flipX {
		start, across = start+p.w-1, -across
	}
	if t.flipY {
		start, down = start+(p.h-1)*p.stride, -down
	}
	if t.transpose {
		out, across, down = plane{out.pix, p.h, p.h, p.w}, down, across
	}
	for y := range out.h {
		for x, row := 0, out.row(y); x < len(row); x++ {
			row[x] = p.pix[start+y*down+x*across]
		}
	}
	return out
}

// unit is the sum of one pixel's weights. At 256, a weighted sum of bytes fits
// 16 bits, so that one word can hold four.
const unit = 256

// interval is a range on an axis, in fractional pixels.
type interval struct{ from, to float64 }

func (s interval) scaled(by float64) interval { return interval{s.from * by, s.to * by} }

// filter says, for each pixel of an axis, which source pixels make it.
type filter struct {
	taps    int
	first   []int
	weights []uint32 // taps for each pixel
}

// triangle is a bilinear filter that widens as it reduces, so nothing aliases.
func triangle(source interval, available, count int) filter {
	step := (source.to - source.from) / float64(count)
	radius := max(step, 1)
	f := filter{taps: min(int(math.Ceil(2*radius)), available), first: make([]int, count)}
	f.weights = make([]uint32, count*f.taps)
	for i := range count {
		centre := min(max(source.from+(float64(i)+0.5)*step-0.5, 0), float64(available-1))
		f.first[i] = min(max(int(math.Floor(centre-radius))+1, 0), available-f.taps)
		weight := func(tap int) float64 { return max(0, radius-math.Abs(float64(f.first[i]+tap)-centre)) }
		var total, sum float64
		for tap := range f.taps {
			total += weight(tap)
		}
		// Rounding the running sum makes the weights add up to exactly one unit.
		for tap, given := 0, uint32(0); tap < f.taps; tap++ {
			sum += weight(tap)
			f.weights[i*f.taps+tap] = uint32(sum/total*unit+0.5) - given
			given += f.weights[i*f.taps+tap]
		}
	}
	return f
}

// resample fills out from a part of p, whose rows must be followed by seven
// readable bytes.
func resample(out, p plane, across, down interval) {
	columns, rows := triangle(across, p.w, out.w), triangle(down, p.h, out.h)
	words := (p.w + 7) / 8
	line, sums := make([]byte, 8*words+4), make([]uint64, 2*words)
	for y := range out.h {
		blend(line, sums, p, rows.first[y], rows.weights[y*rows.taps:][:rows.taps])
		columns.apply(out.row(y), line)
	}
}

// blend mixes rows of p into line, eight pixels at a time.
func blend(line []byte, sums []uint64, p plane, first int, weights []uint32) {
	const evenBytes, rounding = 0x00ff00ff00ff00ff, 0x0080008000800080
	for i := range sums {
		sums[i] = rounding
	}
	for tap, weight := range weights {
		row := p.pix[(first+tap)*p.stride:]
		for i := 0; i+1 < len(sums) && weight > 0; i += 2 {
			word := binary.LittleEndian.Uint64(row[4*i:])
			sums[i] += (word & evenBytes) * uint64(weight)
			sums[i+1] += (word >> 8 & evenBytes) * uint64(weight)
		}
	}
	for i := 0; i+1 < len(sums); i += 2 {
		binary.LittleEndian.PutUint64(line[4*i:], sums[i]>>8&evenBytes|sums[i+1]&^evenBytes)
	}
}

func (f filter) apply(out, line []byte) {
	for x, first := range f.first {
		sum, pixels := uint32(unit/2), line[first:][:f.taps]
		for tap, weight := range f.weights[x*f.taps:][:f.taps] {
			sum += weight * uint32(pixels[tap])
		}
		out[x] = byte(sum / unit)
	}
}

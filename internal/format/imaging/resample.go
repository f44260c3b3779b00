package imaging

import (
	"encoding/binary"
	"math"
)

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

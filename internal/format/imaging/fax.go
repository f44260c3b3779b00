package imaging

import (
	"errors"
	"io"
	"math/bits"
	"strconv"
	"strings"
	"sync"
)

// The codes of ITU-T T.4 for runs of 0 to 63 pixels, and then for each multiple of 64.
const (
	whiteRuns = `
		00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 110101 101010 101011 0100111 0001100 0001000
		0010111 0000011 0000100 0101000 0101011 0010011 0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101
		00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010 00001011 01010010 01010011 01010100
		01010101 00100100 00100101 01011000 01011001 01011010 01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111
		00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 011010011 011010100 011010101 011010110 011010111
		011011000 011011001 011011010 011011011 010011000 010011001 010011010 011000 010011011`
	blackRuns = `
		0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111 000011000 0000010111 0000011000 0000001000
		00001100111 00001101000 00001101100 00000110111 00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 000011001101
		000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 000011010100 000011010101 000011010110 000011010111
		000001101100 000001101101 000011011010 000011011011 000001010100 000001010101 000001010110 000001010111 000001100100 000001100101
		000001010010 000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 000001011000 000001011001 000000101011
		000000101100 000001011010 000001100110 000001100111 0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
		0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 0000001110010 0000001110011 0000001110100 0000001110101
		0000001110110 0000001110111 0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011 0000001100100 0000001100101`
	longRuns = `
		00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101 000000010110 000000010111 000000011100 000000011101
		000000011110 000000011111`
)

const longestCode, endOfLineZeros = 13, 11

type runCode struct{ run, length int16 }

// runCodes finds a white or a black run by the next bits.
var runCodes = sync.OnceValue(func() (tables *[2][1 << longestCode]runCode) {
	tables = new([2][1 << longestCode]runCode)
	for colour, list := range []string{whiteRuns, blackRuns} {
		for i, code := range strings.Fields(list + longRuns) {
			value, _ := strconv.ParseInt(code, 2, 0)
			for spare, rest := longestCode-len(code), int64(0); rest < 1<<spare; rest++ {
				tables[colour][value<<spare|rest] = runCode{int16(max(i, 64*(i-63))), int16(len(code))}
			}
		}
	}
	return tables
})

var errFaxCode = errors.New("its fax coding is damaged")

// fax reads the rows of a CCITT coding. Each Read fills one, with a bit for each pixel.
type fax struct {
	source             io.ByteReader
	width, compression int
	twoDimensional     bool // of Group 3
	// above and row list the places where the colour changes, from white.
	above, row []int

	bits          uint64 // from the top
	count, padded int    // of the bits, and of those that were made up past the end
}

func (f *fax) peek(n int) int {
	for ; f.count < n; f.count += 8 {
		next, err := f.source.ReadByte()
		if err != nil {
			f.padded += 8
		}
		f.bits |= uint64(next) << (56 - f.count)
	}
	return int(f.bits >> (64 - n))
}

func (f *fax) take(n int) int {
	value := f.peek(n)
	f.bits, f.count = f.bits<<n, f.count-n
	return value
}

func (f *fax) ended() bool { return f.count < f.padded }

func (f *fax) Read(packed []byte) (_ int, err error) {
	f.above, f.row = f.row, f.above[:0]
	f.above = append(f.above, f.width, f.width, f.width)
	switch f.compression {
	case faxRows:
		err = f.readRuns()
		f.take(f.count % 8)
	case faxGroup3:
		f.readGroup3()
	default:
		if f.peek(endOfLineZeros+1) != 1 { // else the block ends early, and the rest is blank
			err = f.readChanges()
		}
	}
	if f.ended() {
		return 0, io.ErrUnexpectedEOF
	} else if err != nil {
		return 0, err
	}
	clear(packed)
	for i := 0; i < len(f.row); i += 2 {
		end := f.width
		if i+1 < len(f.row) {
			end = f.row[i+1]
		}
		for x := f.row[i]; x < end; x = x&^7 + 8 {
			packed[x/8] |= 0xff >> (x % 8) & (0xff << max(0, x&^7+8-end))
		}
	}
	return len(packed), nil
}

// readGroup3 does as a fax machine does with a damaged row: it goes on with the next.
func (f *fax) readGroup3() {
	if f.peek(endOfLineZeros) == 0 {
		for f.take(1) == 0 && !f.ended() {
			continue
		}
	}
	read := f.readRuns
	if f.twoDimensional && f.take(1) == 0 {
		read = f.readChanges
	}
	for damaged := read() != nil; damaged && f.peek(endOfLineZeros) != 0; {
		f.take(1)
	}
}

func (f *fax) change(at int) (int, error) {
	if len(f.row) > f.width+2 || at < 0 {
		return 0, errFaxCode
	}
	f.row = append(f.row, min(at, f.width))
	return min(at, f.width), nil
}

func (f *fax) readRun(from int) (int, error) {
	for codes := &runCodes()[len(f.row)%2]; ; {
		code := codes[f.peek(longestCode)]
		if code.length == 0 {
			return 0, errFaxCode
		}
		f.take(int(code.length))
		if from += int(code.run); code.run < 64 {
			return f.change(from)
		}
	}
}

func (f *fax) readRuns() (err error) {
	for at := 0; at < f.width && err == nil; {
		at, err = f.readRun(at)
	}
	return err
}

// readChanges reads a row by how it differs from the one above.
func (f *fax) readChanges() (err error) {
	for at, next := -1, 0; at < f.width && err == nil; {
		for next > 0 && f.above[next-1] > at {
			next--
		}
		for f.above[next] <= at {
			next++
		}
		next += (next ^ len(f.row)) & 1 // a change to the other colour
		switch zeros := bits.LeadingZeros8(uint8(f.peek(8))); zeros {
		case 0:
			f.take(1)
			at, err = f.change(f.above[next])
		case 1, 4, 5:
			shift := max(1, zeros-2)
			if f.take(zeros+2)&1 == 0 {
				shift = -shift
			}
			at, err = f.change(f.above[next] + shift)
		case 2:
			f.take(3)
			if at, err = f.readRun(max(at, 0)); err == nil {
				at, err = f.readRun(at)
			}
		case 3:
			f.take(4)
			at = f.above[next+1]
		default:
			err = errFaxCode
		}
	}
	return err
}

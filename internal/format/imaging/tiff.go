package imaging

import (
	"cmp"
	"encoding/binary"
	"io"
	"iter"
	"slices"
)

// The tags of TIFF 6.
const (
	tagSubfile, tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric  = 254, 256, 257, 258, 259, 262
	tagFillOrder, tagStripOffsets, tagOrientation, tagSamples, tagStripHeight = 266, 273, 274, 277, 278
	tagStripLengths, tagResolution, tagPlanar, tagFaxOptions, tagUnit         = 279, 282, 284, 292, 296
	tagPredictor, tagPalette, tagTileWidth, tagTileHeight, tagTileOffsets     = 317, 320, 322, 323, 324
	tagTileLengths, tagExtraSamples, tagSampleFormat, tagJPEGTables           = 325, 338, 339, 347
	tagProfile                                                                = 34675
)

// The types of field.
const tiffShort, tiffLong, tiffRational, tiffLong8 = 3, 4, 5, 16

var tiffSizes = map[int]int64{1: 1, 2: 1, tiffShort: 2, tiffLong: 4, tiffRational: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, tiffLong8: 8}

// tiffPage is one directory of a TIFF or BigTIFF.
type tiffPage struct {
	file   *io.SectionReader
	order  tiffOrder
	fields map[int]tiffField
}

type tiffOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

type tiffField struct {
	kind int
	Span
}

func (p tiffPage) read(span Span) ([]byte, error) {
	const largest = 32 << 20
	if span.Length > largest || !p.holds(span) {
		return nil, io.ErrUnexpectedEOF
	}
	data := make([]byte, span.Length)
	_, err := io.ReadFull(p.section(span), data)
	return data, err
}

func (p tiffPage) holds(span Span) bool {
	return span.Offset >= 0 && span.Length >= 0 && span.Length <= p.file.Size()-span.Offset
}

func (p tiffPage) section(span Span) io.Reader {
	return io.NewSectionReader(p.file, span.Offset, span.Length)
}

func (p tiffPage) integer(data []byte) int64 {
	switch len(data) {
	case 1:
		return int64(data[0])
	case 2:
		return int64(p.order.Uint16(data))
	case 4:
		return int64(p.order.Uint32(data))
	}
	return int64(p.order.Uint64(data) & (1<<48 - 1))
}

// numbers is empty for a field that is missing or damaged. A fraction gives two.
func (p tiffPage) numbers(tag int) (values []int64) {
	field, found := p.fields[tag]
	data, err := p.read(field.Span)
	if !found || err != nil {
		return nil
	}
	size := tiffSizes[field.kind]
	if field.kind == tiffRational {
		size /= 2
	}
	for value := range slices.Chunk(data, int(size)) {
		values = append(values, p.integer(value))
	}
	return values
}

func (p tiffPage) number(tag, otherwise int) int {
	return int(append(p.numbers(tag), int64(otherwise))[0])
}

// tiffPages yields the directories of a file in order, and ends with the first error.
func tiffPages(file *io.SectionReader) iter.Seq2[tiffPage, error] {
	return func(yield func(tiffPage, error) bool) {
		p := tiffPage{file: file, order: binary.LittleEndian}
		start, err := p.read(Span{0, 16})
		if err != nil {
			yield(p, err)
			return
		}
		if start[0] == 'M' {
			p.order = binary.BigEndian
		}
		word := int64(4)
		if p.integer(start[2:4]) == '+' {
			word = 8
		}
		seen := map[int64]bool{}
		for at := p.integer(start[word : 2*word]); !seen[at]; seen[0] = true {
			seen[at] = true
			if at, err = p.readDirectory(at, word); !yield(p, err) || err != nil {
				return
			}
		}
	}
}

func (p *tiffPage) readDirectory(at, word int64) (next int64, err error) {
	counter, entrySize := map[int64]int64{4: 2, 8: 8}[word], 4+2*word
	count, err := p.read(Span{at, counter})
	if err != nil {
		return 0, err
	}
	entries, err := p.read(Span{at + counter, p.integer(count) * entrySize})
	p.fields, at = map[int]tiffField{}, at+counter
	for entry := range slices.Chunk(entries, int(entrySize)) {
		field := tiffField{kind: int(p.integer(entry[2:4]))}
		field.Span = Span{at + 4 + word, p.integer(entry[4:4+word]) * tiffSizes[field.kind]}
		if field.Length > word {
			field.Offset = p.integer(entry[4+word:])
		}
		if at += entrySize; field.Length > 0 {
			p.fields[int(p.integer(entry[:2]))] = field
		}
	}
	if link, unlinked := p.read(Span{at, word}); unlinked == nil {
		next = p.integer(link)
	}
	return next, err
}

func firstTIFFPage(file *io.SectionReader) (p tiffPage, err error) {
	for p, err = range tiffPages(file) {
		break
	}
	return p, err
}

// blockTags name the fields that place the strips, or the tiles.
func (p tiffPage) blockTags() (offsets, lengths int) {
	if _, tiled := p.fields[tagTileOffsets]; tiled {
		return tagTileOffsets, tagTileLengths
	}
	return tagStripOffsets, tagStripLengths
}

// blocks fails if the file ends before one of them.
func (p tiffPage) blocks() (spans []Span, err error) {
	offsetTag, lengthTag := p.blockTags()
	offsets, lengths := p.numbers(offsetTag), p.numbers(lengthTag)
	if len(offsets) == 1 { // some scanners give the length of an only strip wrongly, or not at all
		lengths = []int64{min(cmp.Or(cmp.Or(lengths...), p.file.Size()), p.file.Size()-offsets[0])}
	}
	for i, offset := range offsets {
		if i >= len(lengths) || !p.holds(Span{offset, lengths[i]}) {
			return nil, io.ErrUnexpectedEOF
		}
		spans = append(spans, Span{offset, lengths[i]})
	}
	if len(spans) == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	return spans, nil
}

package imaging

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"pressmark/internal/fault"
)

// SplitTIFF gives a writer for each page of a TIFF that has several. It copies the page into
// a file of its own, without decoding it. Thumbnails and masks are no pages.
func SplitTIFF(file *io.SectionReader) (pages []func(io.Writer) error, err error) {
	const reducedOrMask, oldJPEG, mostPages = 1 | 4, 6, 20_000
	var pixelBytes int64
	for page, err := range tiffPages(file) {
		if err != nil {
			return nil, fmt.Errorf("page %d: %w", len(pages)+1, invalidImage(err))
		}
		if page.number(tagSubfile, 0)&reducedOrMask != 0 {
			continue
		}
		blocks, err := page.blocks()
		for _, block := range blocks {
			pixelBytes += block.Length
		}
		switch pages = append(pages, page.writeAlone); {
		case len(pages) == 1: // it may be the only one
		case err != nil:
			return nil, fmt.Errorf("page %d: %w", len(pages), invalidImage(err))
		case page.number(tagCompression, 0) == oldJPEG:
			return nil, fault.New(fault.Invalid, "its pages have TIFF's obsolete JPEG coding, and cannot be taken apart")
		case len(pages) > mostPages || pixelBytes > 2*file.Size():
			return nil, fault.New(fault.Invalid, "it has over %d pages, or repeats their pixels", mostPages)
		}
	}
	if len(pages) < 2 {
		return nil, nil
	}
	return pages, nil
}

// describesPixels leaves out the fields that point elsewhere in the file, and long descriptions.
func describesPixels(tag int, field tiffField) bool {
	const subfiles, oldJPEGStart, last, longest = 330, 513, 532, 4 << 20
	return (tag <= last && tag != subfiles && tag != oldJPEGStart && field.kind != tiffLong8 || tag == tagProfile) && field.Length <= longest
}

func (p tiffPage) writeAlone(w io.Writer) error {
	const headerSize, entrySize = 8, 12
	blocks, err := p.blocks()
	values, kinds, end := map[int][]byte{}, map[int]int{}, int64(headerSize)
	for tag, field := range p.fields {
		if describesPixels(tag, field) {
			values[tag], _ = p.read(field.Span) // a damaged field is left empty
			kinds[tag] = field.kind
		}
	}
	offsets, lengths := p.blockTags()
	values[offsets], values[lengths], kinds[offsets], kinds[lengths] = nil, nil, tiffLong, tiffLong
	var parts []io.Reader
	for _, block := range blocks {
		values[offsets], values[lengths] = p.order.AppendUint32(values[offsets], uint32(end)), p.order.AppendUint32(values[lengths], uint32(block.Length))
		parts, end = append(parts, p.section(block)), end+block.Length
	}
	if err != nil || end > math.MaxInt32 {
		return invalidImage(cmp.Or(err, errors.New("a page of it has over 2 GiB")))
	}
	start := end + end%2
	directory, long := p.order.AppendUint16(make([]byte, end%2), uint16(len(values))), []byte(nil)
	for _, tag := range slices.Sorted(maps.Keys(values)) {
		value := values[tag]
		directory = p.order.AppendUint16(p.order.AppendUint16(directory, uint16(tag)), uint16(kinds[tag]))
		directory = p.order.AppendUint32(directory, uint32(int64(len(value))/tiffSizes[kinds[tag]]))
		if len(value) > 4 {
			at := uint32(start) + uint32(2+entrySize*len(values)+4+len(long))
			long, value = append(append(long, value...), make([]byte, len(value)%2)...), p.order.AppendUint32(nil, at)
		}
		directory = append(directory, append(value, 0, 0, 0, 0)[:4]...)
	}
	header := p.order.AppendUint32(p.order.AppendUint16(nil, '*'), uint32(start))
	parts = slices.Concat([]io.Reader{p.section(Span{0, 2}), bytes.NewReader(header)}, parts, []io.Reader{bytes.NewReader(slices.Concat(directory, make([]byte, 4), long))})
	_, err = io.Copy(w, io.MultiReader(parts...))
	return err
}

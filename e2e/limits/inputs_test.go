package limits_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"slices"
	"strings"

	"golang.org/x/image/tiff"

	"pressmark/internal/testkit/epubtest"
)

// Small files that are large in memory.

const formula = `<math xmlns="http://www.w3.org/1998/Math/MathML"><mrow><msup><mi>x</mi><mn>2</mn></msup><mo>+</mo><mi>y</mi></mrow></math>`

// book has one page, which differs by n from that of any other.
func book(n int, body string) epubtest.Ordinary {
	return epubtest.Ordinary{
		Identifier: fmt.Sprint("urn:example:", n), Title: fmt.Sprint("Book ", n),
		Spine: []epubtest.Item{{Title: "One", Body: fmt.Sprintf("<p>%d</p>%s", n, body)}},
	}
}

// fill repeats text up to a size in MiB.
func fill(text string, mibs float64) string { return strings.Repeat(text, int(mibs*mib)/len(text)) }

// numbered repeats a format with 0, 1, 2 and so on.
func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

// clearPNG has four channels of 16 bits.
func clearPNG(side int, interlaced bool) []byte {
	chunk := func(kind string, data ...byte) []byte {
		named := append([]byte(kind), data...)
		return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), named...), crc32.ChecksumIEEE(named))
	}
	passes, method := [][2]int{{1, 1}}, byte(0)
	if interlaced { // the side must be a multiple of 8
		passes, method = [][2]int{{8, 8}, {8, 8}, {4, 8}, {4, 4}, {2, 4}, {2, 2}, {1, 2}}, 1
	}
	var pixels bytes.Buffer
	packer, _ := zlib.NewWriterLevel(&pixels, zlib.BestSpeed)
	for _, step := range passes {
		row := make([]byte, 1+8*side/step[0])
		for range side / step[1] {
			_, _ = packer.Write(row)
		}
	}
	_ = packer.Close()
	size := binary.BigEndian.AppendUint32(nil, uint32(side))
	head := slices.Concat(size, size, []byte{16, 6, 0, 0, method})
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", head...), chunk("IDAT", pixels.Bytes()...), chunk("IEND"))
}

// progressiveJPEG is grey in three full channels, with one bit for each block.
func progressiveJPEG(side int) []byte {
	segment := func(marker byte, data ...byte) []byte {
		return append(binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(2+len(data))), data...)
	}
	high, low := byte(side>>8), byte(side)
	return slices.Concat([]byte{0xff, 0xd8},
		segment(0xdb, append([]byte{0}, bytes.Repeat([]byte{1}, 64)...)...),
		segment(0xc2, 8, high, low, high, low, 3, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0),
		segment(0xc4, append([]byte{0, 1}, make([]byte, 16)...)...),
		segment(0xda, 3, 1, 0, 2, 0, 3, 0, 0, 0, 0), make([]byte, 3*side*side/512+1), []byte{0xff, 0xd9})
}

// oneStripTIFF must be unpacked whole.
func oneStripTIFF(side int) []byte {
	var file bytes.Buffer
	_ = tiff.Encode(&file, image.NewRGBA(image.Rect(0, 0, side, side)), &tiff.Options{Compression: tiff.Deflate})
	return file.Bytes()
}

const turtleStart = `@prefix : <http://purl.bdrc.io/resource/> . `

func issue(n int, body string) string {
	return fmt.Sprintf(`<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Issue</title></titleStmt>
		<publicationStmt><idno type="bmtnid">bmtnaaa_1921-01_%02d</idno></publicationStmt>
		<sourceDesc><biblStruct><monogr><title>Issue</title></monogr><relatedItem type="host" target="bmtnaaa"/>
		<relatedItem type="constituent" xml:id="c1"><biblStruct><analytic><title>Long</title></analytic></biblStruct></relatedItem></biblStruct></sourceDesc>
		</fileDesc></teiHeader><text><body><div corresp="c1">%s</div></body></text></TEI>`, n+1, body)
}

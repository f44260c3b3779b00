package imaging

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/gif"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/image/tiff"
)

func TestAGIFMayStartWithASmallFrame(t *testing.T) {
	palette := color.Palette{color.Black, color.White}
	var file bytes.Buffer
	require.NoError(t, gif.EncodeAll(&file, &gif.GIF{
		Image: []*image.Paletted{image.NewPaletted(image.Rect(1, 1, 3, 2), palette)}, Delay: []int{0},
		Config: image.Config{ColorModel: palette, Width: 4, Height: 2},
	}))
	r, err := decodeWhole(t, bytes.NewReader(file.Bytes()), 100)
	require.NoError(t, err)
	require.Equal(t, [][]byte{{255, 255, 255, 255}, {255, 0, 0, 255}}, [][]byte{r[0].row(0), r[0].row(1)})
}

func words(values ...int) (data []byte) {
	for _, value := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(value))
	}
	return data
}

// linearProfile has the primaries of sRGB and no gamma.
func linearProfile() []byte {
	xyz := func(x, y, z int) []byte { return append([]byte("XYZ "), words(0, x, y, z)...) }
	white, line := xyz(0xf6d6, 0x10000, 0xd32d), append([]byte("curv"), words(0, 0)...)
	tags := map[string][]byte{
		"wtpt": white, "rTRC": line, "gTRC": line, "bTRC": line,
		"rXYZ": xyz(0x6fa2, 0x38f5, 0x0390), "gXYZ": xyz(0x6299, 0xb785, 0x18da), "bXYZ": xyz(0x24a0, 0x0f84, 0xb6cf),
	}
	table, data, start := words(len(tags)), []byte(nil), 128+4+12*len(tags)
	for name, tag := range tags {
		table, data = slices.Concat(table, []byte(name), words(start+len(data), len(tag))), append(data, tag...)
	}
	header := make([]byte, 128)
	copy(header, slices.Concat(words(start+len(data), 0, 2<<24), []byte("mntrRGB XYZ ")))
	copy(header[36:], "acsp")
	copy(header[68:], white[8:])
	return slices.Concat(header, table, data)
}

// greyPixel is a TIFF of one RGB pixel at half its range.
func greyPixel(profile []byte) []byte {
	const short, long, undefined, pixelAt, profileAt, fields = 3, 4, 7, 8, 12, 8
	one := func(tag, value int) []byte { return words(tag<<16|long, 1, value) }
	return slices.Concat([]byte("MM\x00*"), words(profileAt+len(profile)+4), []byte{128, 128, 128, 0}, profile, []byte{0, 0, 0, 0, 0, fields},
		one(256, 1), one(257, 1), words(258<<16|short, 3, profileAt+len(profile)+4+2+12*fields+4), one(262, 2), one(273, pixelAt),
		one(277, 3), one(279, 3), words(34675<<16|undefined, len(profile), profileAt), words(0), []byte{0, 8, 0, 8, 0, 8})
}

func TestTheProfileOfATIFFIsApplied(t *testing.T) {
	for want, profile := range map[int][]byte{188: linearProfile(), 128: []byte("not a profile...")} {
		r, err := decodeWhole(t, bytes.NewReader(greyPixel(profile)), 1)
		require.NoError(t, err)
		require.InDelta(t, want, r[0].pix[0], 1)
	}
}

// counted notes how much of a file is read as a stream.
type counted struct {
	*bytes.Reader
	streamed int
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.streamed += n
	return n, err
}

func TestATIFFIsReadInPlace(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, tiff.Encode(&file, image.NewGray(image.Rect(0, 0, 1000, 1000)), nil))
	source := &counted{Reader: bytes.NewReader(file.Bytes())}
	_, err := decodeWhole(t, source, 1e6)
	require.NoError(t, err)
	require.Less(t, source.streamed, file.Len()+1000, "only the way to the header is streamed")
}

func decodeWhole(t *testing.T, source io.ReadSeeker, maxPixels int64) (whole raster, err error) {
	p, err := decode(t.Context(), source, maxPixels)
	if err != nil {
		return nil, err
	}
	err = p.bands(func(band raster) error { whole = band; return nil })
	return whole, err
}

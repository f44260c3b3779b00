// Package images_test drives the built binary through the IIIF Image API.
package images_test

import (
	"bytes"
	"crypto/sha1"
	"encoding/hex"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	_ "image/png"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type object = servertest.Object

var (
	red, green, blue = color.RGBA{220, 30, 30, 255}, color.RGBA{30, 200, 30, 255}, color.RGBA{30, 30, 220, 255}
	white            = color.RGBA{255, 255, 255, 255}
)

// quarters is red, green, blue and white in reading order, as a JPEG.
func quarters(t testing.TB, w, h int) []byte {
	img := image.NewRGBA(image.Rect(0, 0, w, h))
	for i, c := range []color.RGBA{red, green, blue, white} {
		draw.Draw(img, img.Rect.Add(image.Pt(i%2*w/2, i/2*h/2)), image.NewUniform(c), image.Point{}, draw.Src)
	}
	var out bytes.Buffer
	require.NoError(t, jpeg.Encode(&out, img, nil))
	return out.Bytes()
}

func oriented(file []byte, orientation byte) []byte {
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(orientation) + "\x00\x00\x00\x00\x00\x00"
	return []byte(string(file[:2]) + exif + string(file[2:]))
}

func idOf(file []byte) string {
	sum := sha1.Sum(file)
	return hex.EncodeToString(sum[:])
}

// publish puts an image into a book of its own. It returns the image's address
// in version 2 of the API, and the book's uuid.
func publish(c servertest.Client, name string, file []byte, fields ...string) (base, book string) {
	epub := epubtest.Ordinary{
		Identifier: idOf(file), Files: epubtest.Files{name: string(file)},
		Spine: []epubtest.Item{{Title: "Plate", Body: `<p><img src="../` + name + `" alt=""/></p>`}},
	}
	book, _, _ = strings.Cut(c.Submit(epub.Bytes(), fields...).Is(200).Field("state", "Done/Success").Str("books.0"), "@")
	return "/iiif/image/2/" + idOf(file), book
}

func v3(base string) string { return strings.Replace(base, "/image/2/", "/image/3/", 1) }

func decoded(t testing.TB, r servertest.Reply) image.Image {
	t.Helper()
	img, format, err := image.Decode(strings.NewReader(r.Is(200).Body))
	require.NoError(t, err)
	r.Sends("Content-Type", "image/"+format)
	return img
}

func requireColour(t testing.TB, want color.Color, img image.Image, x, y int, what ...any) {
	t.Helper()
	channels := func(c color.Color) []uint8 {
		rgba, _ := color.RGBAModel.Convert(c).(color.RGBA)
		return []uint8{rgba.R, rgba.G, rgba.B}
	}
	require.InDeltaSlice(t, channels(want), channels(img.At(x, y)), 8, what...)
}

// requireCorners looks in the middle of each quarter, in reading order.
func requireCorners(t testing.TB, img image.Image, what string, want ...color.RGBA) {
	t.Helper()
	size := img.Bounds().Size()
	for i, c := range want {
		requireColour(t, c, img, size.X*(1+i%2*2)/4, size.Y*(1+i/2*2)/4, "%s, quarter %d", what, i)
	}
}

func corpusFile(t testing.TB, elem ...string) []byte {
	data, err := os.ReadFile(corpus.Path(t, append([]string{"periodicals"}, elem...)...))
	require.NoError(t, err)
	return data
}

package reading_test

import (
	"bytes"
	"image"
	"image/png"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// noise does not compress, so its file is large.
func noise(t *testing.T, width, height int) string {
	img := image.NewGray(image.Rect(0, 0, width, height))
	_, _ = rand.NewChaCha8([32]byte{}).Read(img.Pix)
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, img))
	return file.String()
}

func illustrated(t *testing.T) epubtest.Ordinary {
	book := chapters("Plates", `<p><img id="wide" src="../wide.png" alt="Wide"/></p><p style="height:900em"/>
		<p><img id="far" src="../far.png" alt="Far"/> <img id="inline" src="../far.png" alt="x" style="height:20px"/>
		<img id="stated" src="../far.png" alt="Stated" width="100"/> <img id="low" src="../far.png" alt="Low" style="max-height:30px"/></p>`)
	book.Files, book.Metadata = epubtest.Files{"wide.png": noise(t, 1500, 300), "far.png": noise(t, 600, 300)}, `<meta name="cover" content="wide.png"/>`
	return book
}

func TestPicturesHaveTheirRoomBeforeTheyLoadAtThePhonesWidth(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	b := browsertest.Open(t, s.URL).Phone().Go(publish(s.Admin, illustrated(t)) + ":1")
	boxes := func() (all [][2]int) {
		return browsertest.Eval[[][2]int](b, `[...document.querySelectorAll("pm-text img")].map((img) => [img.width, img.height])`)
	}
	b.Until(`wide.complete`)
	require.Contains(t, browsertest.Eval[string](b, `wide.currentSrc`), "/full/400,/0/default.jpg")
	require.False(t, browsertest.Eval[bool](b, `far.complete`), "it is far from the screen")
	before := boxes()
	column := before[0][0]
	require.InDelta(t, 328, column, 20)
	require.InDelta(t, column/5, before[0][1], 1)
	require.Equal(t, [][2]int{{column, column / 2}, {40, 20}, {100, 50}, {60, 30}}, before[1:])
	b.Until(`far.scrollIntoView() ?? (far.complete && far.naturalWidth > 0)`)
	require.Equal(t, before, boxes())

	b.Go("/").Until(`document.querySelector(".cover img").naturalWidth > 0`)
	require.Contains(t, browsertest.Eval[string](b, `document.querySelector(".cover img").src`), "/iiif/image/")
}

func TestAPictureIsShownThoughNoWorkerTilesIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--roles", "api,projector")
	_, address, _ := strings.Cut(s.Browser().Get(publish(s.Admin, illustrated(t))+":1").Body, `srcset="`)
	address, _, _ = strings.Cut(address, " ")
	s.Follow(address).Is(200).Sends("Content-Type", "image/png")
}

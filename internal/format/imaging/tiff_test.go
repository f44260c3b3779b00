package imaging

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
)

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func readFile(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func pixelsOf(t *testing.T, data []byte) (rows [][]byte) {
	r, err := decodeWhole(t, section(data), 1e8)
	require.NoError(t, err)
	for _, p := range r {
		for y := range p.h {
			rows = append(rows, p.row(y))
		}
	}
	return rows
}

func TestRealTIFFsShowTheirOwnPixelsWithNoOtherProgram(t *testing.T) {
	folder := corpus.Path(t, "digitised", "tiff")
	t.Setenv("PATH", "")
	files, _ := filepath.Glob(filepath.Join(folder, "*.tif"))
	require.Len(t, files, 8)
	for _, file := range files {
		original, _, _ := strings.Cut(filepath.Base(file), "_")
		require.True(t, reflect.DeepEqual(pixelsOf(t, readFile(t, filepath.Join(folder, original+".png"))), pixelsOf(t, readFile(t, file))), file)
	}
}

// drawn writes pictures in which runs have every length, and turns them into TIFFs with libtiff.
func drawn(t *testing.T) (run func(args string) []byte) {
	for _, program := range []string{"ppm2tiff", "tiffcp"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("skipped: libtiff's tools are not installed")
		}
	}
	const width, height = 2704, 200
	bitonal, grey, colour := make([]byte, width/8*height), make([]byte, width*height), make([]byte, 3*width*height)
	for i := range grey {
		x, y := i%width, i/width
		if run := max(y%100+1, 64*(y%100-57)+y%7); x/run%2 == y/100 {
			bitonal[i/8] |= 0x80 >> (i % 8)
		}
		grey[i], colour[3*i], colour[3*i+1], colour[3*i+2] = byte(x/16+y/4), byte(x/11), byte(y), 90
	}
	dir := t.TempDir()
	run = func(args string) []byte {
		cmd := exec.Command("sh", "-c", args)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s: %s", args, output)
		return readFile(t, filepath.Join(dir, args[strings.LastIndex(args, " ")+1:]))
	}
	for name, data := range map[string]string{"bw": "P4 %d %d\n%s", "grey": "P5 %d %d 255\n%s", "rgb": "P6 %d %d 255\n%s"} {
		pixels := map[string][]byte{"bw": bitonal, "grey": grey, "rgb": colour}[name]
		require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), fmt.Appendf(nil, data, width, height, pixels), 0o600))
		run("ppm2tiff -c none in " + name)
	}
	return run
}

func TestEveryCodingOfATIFFGivesTheSamePixels(t *testing.T) {
	run := drawn(t)
	for name, codings := range map[string][]string{
		"bw":   {"-c g3", "-c g3:2d:fill", "-c g4", "-c g4 -f lsb2msb", "-c g4 -t", "-c packbits", "-c lzw -B", "-c g3:2d -r 7"},
		"grey": {"-c lzw:2", "-c zip:2 -t -8", "-c packbits -r 200", "-c jpeg:95 -r 64"},
		"rgb":  {"-c zip -p separate", "-c lzw:2 -p separate -t", "-c none -f lsb2msb -B -8", "-c jpeg:95 -t", "-c jpeg:r:95 -r 64"},
	} {
		want := pixelsOf(t, run("true "+name))
		for _, coding := range codings {
			file := run("tiffcp " + coding + " " + name + " out")
			layout, err := tiffLayoutOf(section(file))
			require.True(t, err == nil && layout.native, coding)
			worst := 0
			for y, row := range pixelsOf(t, file) {
				for x, value := range row {
					worst = max(worst, int(value)-int(want[y][x]), int(want[y][x])-int(value))
				}
			}
			require.LessOrEqual(t, worst, 6*strings.Count(coding, "jpeg"), "%s %s", name, coding)
		}
	}
}

func TestThePagesOfATIFFAreTakenApart(t *testing.T) {
	run := drawn(t)
	pages, err := SplitTIFF(section(run("tiffcp -8 -B -c lzw bw rgb grey all")))
	require.NoError(t, err)
	require.Len(t, pages, 3)
	for i, name := range []string{"bw", "rgb", "grey"} {
		var page bytes.Buffer
		require.NoError(t, pages[i](&page))
		require.True(t, reflect.DeepEqual(pixelsOf(t, run("true "+name)), pixelsOf(t, page.Bytes())), name)
		alone, err := SplitTIFF(section(page.Bytes()))
		require.True(t, err == nil && alone == nil)
	}
}

func TestAnImageThatIsCutOffIsKnownWithoutDecodingIt(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 300, 300))
	_, _ = rand.NewChaCha8([32]byte{}).Read(img.Pix)
	var asJPEG, asPNG bytes.Buffer
	require.NoError(t, errors.Join(jpeg.Encode(&asJPEG, img, nil), png.Encode(&asPNG, img)))
	for _, file := range [][]byte{asJPEG.Bytes(), asPNG.Bytes()} {
		whole, err := Inspect(section(append(slices.Clone(file), make([]byte, len(file)/2)...)))
		require.NoError(t, errors.Join(err, whole.Problem))
		cut, err := Inspect(section(file[:len(file)-100]))
		require.NoError(t, err)
		require.EqualError(t, cut.Problem, "the image is cut off")
	}
}

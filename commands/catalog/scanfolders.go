package catalog

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/tiff"

	"pressmark/commands"
	"pressmark/domain/record"
	"pressmark/internal/format/zipfile"
)

// IntroPages are the two TIFF files that open a volume that has intro pages.
type IntroPages [2][]byte

// ReadIntroPages reads 1.tif and 2.tif. With no folder, it draws plain ones.
func ReadIntroPages(folder string) (pages IntroPages, err error) {
	for i := 0; i < len(pages) && err == nil; i++ {
		if folder == "" {
			pages[i], err = plainPage(fmt.Sprintf("Intro page %d of %d", i+1, len(pages)))
		} else {
			pages[i], err = os.ReadFile(filepath.Join(folder, fmt.Sprintf("%d.tif", i+1)))
		}
	}
	return pages, err
}

func plainPage(text string) ([]byte, error) {
	page := image.NewGray(image.Rect(0, 0, 210, 297))
	draw.Draw(page, page.Bounds(), image.White, image.Point{}, draw.Src)
	(&font.Drawer{Dst: page, Src: image.Black, Face: basicfont.Face7x13, Dot: fixed.P(45, 148)}).DrawString(text)
	var file bytes.Buffer
	err := tiff.Encode(&file, page, &tiff.Options{Compression: tiff.Deflate})
	return file.Bytes(), err
}

// writeFolders writes a zip of the folders that a scanner fills. It ignores
// errors, as only a client that has left can cause one.
func (p IntroPages) writeFolders(w io.Writer, scans record.ID, volumes []record.Volume) {
	archive := zipfile.NewWriter(w, commands.Now())
	add := func(content []byte, format string, args ...any) {
		_ = archive.Add(fmt.Sprintf(format, args...), bytes.NewReader(content))
	}
	add(nil, "%s/", scans)
	add(nil, "%s/images/", scans)
	for _, v := range volumes {
		add(nil, "%[1]s/images/%[1]s-%[2]s/", scans, v.ID)
		for i := 0; v.Intro != 0 && i < len(p); i++ {
			add(p[i], "%[1]s/images/%[1]s-%[2]s/%[2]s%04[3]d.tif", scans, v.ID, i+1)
		}
	}
	_ = archive.Close()
}

package imaging

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
)

func unpacked(b *testing.B, archiveName, name string) string {
	unzipped, err := gzip.NewReader(bytes.NewReader(readFile(b, corpus.Path(b, "digitised", archiveName))))
	require.NoError(b, err)
	for archive, file := tar.NewReader(unzipped), filepath.Join(b.TempDir(), name); ; {
		header, err := archive.Next()
		if require.NoError(b, err); filepath.Base(header.Name) == name {
			data, err := io.ReadAll(archive)
			require.NoError(b, errors.Join(err, os.WriteFile(file, data, 0o600)))
			return file
		}
	}
}

// Both make tiles of one size and quality, and have one core, as a tiling job does.
func BenchmarkTilingBesideVips(b *testing.B) {
	const rounds = 3
	if _, err := exec.LookPath("vips"); err != nil {
		b.Skip("skipped: vips is not installed")
	}
	b.Setenv("VIPS_CONCURRENCY", "1")
	for _, scan := range [][2]string{
		{"a bitonal TIFF of 69 megapixels", unpacked(b, "tiff-folder.tar.gz", "page1.tiff")},
		{"a grey JPEG 2000 of 33 megapixels", unpacked(b, "park-record-ndnp.tar.gz", "1292.jp2")},
	} {
		var ours, theirs []float64
		for range rounds {
			source, err := os.Open(scan[1])
			require.NoError(b, err)
			out, err := os.Create(filepath.Join(b.TempDir(), "pyramid"))
			require.NoError(b, err)
			ours = append(ours, bench.Millis(func() { require.NoError(b, Build(b.Context(), out, source, 1<<30)) }))
			require.NoError(b, errors.Join(source.Close(), out.Close()))
			vips := exec.Command("vips", "dzsave", scan[1], out.Name(), "--tile-size=512", "--overlap=0", "--depth=onetile", fmt.Sprintf("--suffix=.jpg[Q=%d]", tileQuality))
			theirs = append(theirs, bench.Millis(func() { require.NoError(b, vips.Run()) }))
		}
		bench.Report(b, bench.Row{Work: "Tiling " + scan[0], Beside: "`vips dzsave`", Ours: bench.Median(ours), Theirs: bench.Median(theirs), Unit: "ms", AtMost: 1.5})
	}
}

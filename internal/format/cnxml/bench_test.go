package cnxml_test

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/cnxml"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
)

// BenchmarkConvertAgainstXSLT reads, converts and writes the 102 modules of
// Introductory Statistics, one after the other. xsltproc gets them all in one call.
func BenchmarkConvertAgainstXSLT(b *testing.B) {
	stylesheet := corpus.From(b, "PRESSMARK_TEST_CNXML_XSL")
	if _, err := exec.LookPath("xsltproc"); err != nil {
		b.Skip("skipped: xsltproc is not installed")
	}
	files := unpackModules(b)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that the collector gets no core of its own
	var ours, theirs []float64
	for b.Loop() {
		for range 5 {
			theirs = append(theirs, bench.Millis(func() {
				require.NoError(b, exec.Command("xsltproc", append([]string{"--nonet", stylesheet}, files...)...).Run())
			}))
			ours = append(ours, bench.Millis(func() { convertAll(b, files) }))
		}
	}
	bench.Report(b, bench.Row{
		Work: "Converting a textbook's CNXML", Beside: "xsltproc with CNX's stylesheet",
		Ours: bench.Median(ours), Theirs: bench.Median(theirs), Unit: "ms", AtMost: 0.1,
	})
}

func convertAll(b *testing.B, files []string) {
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(b, err)
		root, err := xmltree.Parse(data, xmltree.Limits{})
		require.NoError(b, err)
		module, err := cnxml.ReadModule(root)
		require.NoError(b, err)
		require.NoError(b, xmltree.Write(io.Discard, module.Convert(nil).Body))
	}
}

func unpackModules(b *testing.B) (files []string) {
	packed, err := os.Open(corpus.Path(b, "manuscripts", "statistics-cnxml.tar.gz"))
	require.NoError(b, err)
	defer packed.Close()
	unzipped, err := gzip.NewReader(packed)
	require.NoError(b, err)
	for archive, folder := tar.NewReader(unzipped), b.TempDir(); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			require.Len(b, files, 102)
			return files
		}
		if require.NoError(b, err); path.Base(header.Name) == "index.cnxml" {
			data, err := io.ReadAll(archive)
			require.NoError(b, err)
			files = append(files, filepath.Join(folder, path.Base(path.Dir(header.Name))))
			require.NoError(b, os.WriteFile(files[len(files)-1], data, 0o600))
		}
	}
}

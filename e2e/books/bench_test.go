package books_test

import (
	"archive/zip"
	"crypto/sha1"
	"encoding/hex"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

const mib = 1 << 20

func BenchmarkPageBesideNginx(b *testing.B) {
	s := servertest.Start(b)
	publish(s.Admin, loose("admin", epubtest.Page(page1, "Preface", strings.Repeat("<p>The moon draws the sea after it, twice a day.</p>", 600))))
	path := "/contents/" + page1 + "@1.json"
	page := s.Get(path).Is(200).Body
	static := servertest.Nginx(b, page)
	var ours, theirs float64
	for range 3 {
		ours += servertest.Rate(b, s.URL+path)
		theirs += servertest.Rate(b, static)
	}
	bench.Report(b, bench.Row{
		Work: "The API: reading a cached page of 33 KB", Beside: "nginx sending the same bytes",
		Ours: ours / 3, Theirs: theirs / 3, Unit: "a second", Memory: s.PeakMemory(),
	})
}

func BenchmarkMemoryOfPublishingLinearAlgebra(b *testing.B) {
	book := corpusFile(b, "books", "linear-algebra-mathml.epub")
	s := servertest.Start(b)
	idle := s.PeakMemory()
	publish(s.Admin, book)
	s.Idle()
	bench.Report(b, bench.Row{
		Work: "Publishing 25 MB of MathML: peak memory", Beside: "an idle server",
		Ours: bench.MiB(s.PeakMemory()), Theirs: bench.MiB(idle), Unit: "MiB",
	})
}

func BenchmarkMemoryOfDownloadingAGibibyte(b *testing.B) {
	book := novel("Film", `<p><video src="../film.mp4"/></p>`)
	book.Files = epubtest.Files{"film.mp4": ""}
	path := filepath.Join(b.TempDir(), "film.epub")
	hash := writeWithFilm(b, path, book.Unpacked())

	s := servertest.Start(b, "--roles", "api,projector")
	_, stderr, err := servertest.Run(b, "publish", path, "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(b, err, stderr)
	b.ReportMetric(float64(s.PeakMemory())/mib, "upload-peak-MiB")

	fresh := servertest.StartOn(b, s.Data, s.Database, "--roles", "api")
	fresh.With("Range", "bytes=0-9").Get("/resources/" + hash).Is(206)
	before := fresh.PeakMemory()
	response := fresh.Open("GET", "/resources/"+hash, nil)
	defer response.Body.Close()
	size, err := io.Copy(io.Discard, response.Body)
	require.NoError(b, err)
	require.EqualValues(b, 1024*mib, size)
	bench.Report(b, bench.Row{
		Work: "Sending a file of 1 GiB: peak memory", Beside: "that before",
		Ours: bench.MiB(fresh.PeakMemory()), Theirs: bench.MiB(before), Unit: "MiB",
	})
}

func writeWithFilm(b *testing.B, path string, files epubtest.Files) (hash string) {
	file, err := os.Create(path)
	require.NoError(b, err)
	archive, sum := zip.NewWriter(file), sha1.New()
	for name, content := range files {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(b, err)
		source := io.Reader(strings.NewReader(content))
		if strings.HasSuffix(name, ".mp4") {
			source = io.TeeReader(io.LimitReader(rand.NewChaCha8([32]byte{}), 1024*mib), sum)
		}
		_, err = io.Copy(entry, source)
		require.NoError(b, err)
	}
	require.NoError(b, archive.Close())
	require.NoError(b, file.Close())
	return hex.EncodeToString(sum.Sum(nil))
}

// From approval until a composite page can be read and is found, beside the
// original's bake of the same book.
func BenchmarkApprovalToSearchableBesideEasybake(b *testing.B) {
	recipe, original := corpus.Recipe(b, "statistics.css"), corpus.From(b, "PRESSMARK_TEST_EASYBAKE")
	s := servertest.Start(b)
	submitStatistics(b, s, recipe)
	start := time.Now()
	s.Admin.Post("/moderations/1", object{"is_accepted": true}).Is(202)
	s.Until("/search/"+statisticsID+"?q=hypergeometric", func(r reply) bool { return strings.Contains(r.Body, "835ad3a9-66fe") })
	s.Until("/search?q=hypergeometric+type:book", func(r reply) bool { return r.At("results.total").Int() == 1 })
	s.Follow("/contents/" + statisticsID + ":g1rTqWb-").Is(200)
	ours := time.Since(start)
	s.Idle()

	raw := filepath.Join(b.TempDir(), "raw.xhtml")
	require.NoError(b, exec.Command("sh", "-c", `gzip -dc "$0" >"$1"`, corpus.Path(b, "baking", "books", "statistics.raw.xhtml.gz"), raw).Run())
	bake := exec.Command("/usr/bin/python3", "-m", "cnxeasybake.scripts.main", recipe, raw, raw+".baked")
	bake.Env = append(os.Environ(), "PYTHONUTF8=1", "PYTHONPATH="+original)
	start = time.Now()
	out, err := bake.CombinedOutput()
	require.NoError(b, err, fmt.Sprintf("%.2000s", out))
	bench.Report(b, bench.Row{
		Work: "Approving a textbook, until a composite page is read and found", Beside: "cnx-easybake's bake alone",
		Ours: ours.Seconds(), Theirs: time.Since(start).Seconds(), Unit: "s", Memory: s.PeakMemory(),
	})
}

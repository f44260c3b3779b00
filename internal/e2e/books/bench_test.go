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

	"pressmark/internal/corpus"
	"pressmark/internal/epubtest"
	"pressmark/internal/servertest"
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
	b.ReportMetric(float64(len(page)), "bytes")
	b.ReportMetric(ours/3, "req/s")
	b.ReportMetric(ours/theirs, "x-nginx")
}

func BenchmarkMemoryOfPublishingLinearAlgebra(b *testing.B) {
	book := corpusFile(b, "books", "linear-algebra-mathml.epub")
	s := servertest.Start(b)
	idle := s.PeakMemory()
	publish(s.Admin, book)
	s.Idle()
	b.ReportMetric(float64(s.PeakMemory())/mib, "peak-MiB")
	b.ReportMetric(float64(s.PeakMemory())/float64(idle), "x-idle")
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
	b.ReportMetric(float64(fresh.PeakMemory())/float64(before), "x-before")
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
	b.ReportMetric(ours.Seconds(), "seconds")
	b.ReportMetric(ours.Seconds()/time.Since(start).Seconds(), "x-easybake")
}

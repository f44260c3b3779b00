package images_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

const (
	plate              = "gerstner_mechaniktafeln01_1831_0019.jpg"
	plateWide, plateUp = 6083, 4236
)

// iipImage serves the plate from a tiled JPEG pyramid, one process to a core,
// and returns the address of the server and the image's path on it.
func iipImage(b *testing.B) (server, base string) {
	program, dir := servertest.Program(b, "/usr/lib/iipimage-server/iipsrv.fcgi"), pgtest.Dir(b)
	out, err := exec.Command(servertest.Program(b, "vips"), "tiffsave", corpus.Path(b, "periodicals", "pages", plate), filepath.Join(dir, "plate.tif"),
		"--tile", "--pyramid", "--compression", "jpeg", "--Q", "88", "--tile-width", "512", "--tile-height", "512").CombinedOutput()
	require.NoError(b, err, "%s", out)
	upstream := ""
	for range runtime.NumCPU() {
		address := servertest.FreeAddress(b)
		cmd := exec.Command(program, "--bind", address)
		cmd.Env = []string{"FILESYSTEM_PREFIX=" + dir + "/", "JPEG_QUALITY=85", "VERBOSITY=0", "OMP_NUM_THREADS=1"}
		servertest.Background(b, cmd, address)
		upstream += "server " + address + ";"
	}
	return servertest.NginxWith(b, dir, "upstream iip {"+upstream+"}",
		"location / { fastcgi_pass iip; fastcgi_param REQUEST_METHOD GET; fastcgi_param QUERY_STRING IIIF=$uri; }"), "/plate.tif"
}

// rate asks for the paths in turn.
func rate(b *testing.B, server, base string, paths []string) float64 {
	script := filepath.Join(b.TempDir(), "paths.lua")
	require.NoError(b, os.WriteFile(script, fmt.Appendf(nil, `paths, n = {"%s"}, 0
		function request() n = n %% #paths + 1; return wrk.format("GET", "%s" .. paths[n] .. "/0/default.jpg") end`, strings.Join(paths, `","`), base), 0o600))
	return servertest.Rate(b, server, "-s", script, "-c8")
}

func BenchmarkImagesBesideIIPImage(b *testing.B) {
	var tiles, regions []string
	for span := 512; span <= 2048; span *= 2 {
		for i := range (plateWide / span) * (plateUp / span) {
			tiles = append(tiles, fmt.Sprintf("/%d,%d,%d,%[3]d/512,", i%(plateWide/span)*span, i/(plateWide/span)*span, span))
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		w, h := 600+random.IntN(2400), 600+random.IntN(2400)
		regions = append(regions, fmt.Sprintf("/%d,%d,%d,%d/%d,", random.IntN(plateWide-w), random.IntN(plateUp-h), w, h, 300+random.IntN(300)))
	}
	s := servertest.Start(b)
	ours, _ := publish(s.Admin, plate, corpusFile(b, "pages", plate))
	s.Get(ours + tiles[0] + "/0/default.jpg").Is(200)
	s.Idle()
	server, theirs := iipImage(b)
	for name, paths := range map[string][]string{"tiles": tiles, "regions": regions} {
		var own, other float64
		for range 2 {
			own, other = own+rate(b, s.URL, ours, paths), other+rate(b, server, theirs, paths)
		}
		bench.Report(b, bench.Row{
			Work: "Serving an image's " + name, Beside: "IIPImage",
			Ours: own / 2, Theirs: other / 2, Unit: "a second", Memory: s.PeakMemory(),
		})
	}
}

// Each scan is the plate with another tail, so that none is stored or tiled for another.
func BenchmarkPublishingAHundredScans(b *testing.B) {
	const pages = 100
	dir, scan, surfaces := b.TempDir(), corpusFile(b, "pages", plate), ""
	for i := 1; i <= pages; i++ {
		name := fmt.Sprintf("big_1900_01_%04d.jpg", i)
		surfaces += `<surface><graphic url="` + name + `"/></surface>`
		require.NoError(b, os.WriteFile(filepath.Join(dir, name), fmt.Appendf(slices.Clip(scan), "%d", i), 0o600))
	}
	for id, facsimile := range map[string]string{"big": "", "big_1900_01": surfaces} {
		require.NoError(b, os.WriteFile(filepath.Join(dir, id+".tei.xml"), fmt.Appendf(nil, `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
			<publicationStmt><idno type="bmtnid">%s</idno></publicationStmt><sourceDesc><biblStruct><monogr><title level="j">Big</title></monogr></biblStruct></sourceDesc>
			</fileDesc></teiHeader><facsimile>%s</facsimile><text><body/></text></TEI>`, id, facsimile), 0o600))
	}
	s := servertest.Start(b)
	small, _ := publish(s.Admin, "small.jpg", quarters(b, 400, 400))
	path := small + "/0,0,200,200/100,/0/default.jpg"
	s.Get(path).Is(200)
	timed := func(more func(done int) bool) (took []float64) {
		for more(len(took)) {
			took = append(took, bench.Millis(func() { s.Get(path).Is(200) }))
			time.Sleep(20 * time.Millisecond)
		}
		return took
	}
	idle := timed(func(done int) bool { return done < 200 })
	publishing := servertest.Command(b, "publish", dir, "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(b, publishing.Start())
	db := s.DB()
	tiled := func() (count int) {
		require.NoError(b, db.Get(&count, `SELECT count(*) FROM images.images WHERE pyramid <> ''`))
		return count
	}
	start := time.Now()
	busy := timed(func(done int) bool { return done%25 != 0 || tiled() <= pages && time.Since(start) < 10*time.Minute })
	require.NoError(b, publishing.Wait())
	require.Equal(b, pages+1, tiled())
	s.Get("/iiif/3/manifest/big_1900_01").Field("items.#", pages)
	bench.Report(b, bench.Row{
		Work: "A small image's 95th percentile, while 100 scans are published and tiled", Beside: "an idle server",
		Ours: bench.Percentile(busy, 95), Theirs: bench.Percentile(idle, 95), Unit: "ms", Memory: s.PeakMemory(),
	})
	b.ReportMetric(time.Since(start).Seconds()/pages, "s/scan")
}

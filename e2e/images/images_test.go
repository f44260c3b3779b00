package images_test

import (
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestRegionsAndSizes(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	wide, _ := publish(s.Admin, "wide.jpg", quarters(t, 3295, 2092))
	tall, _ := publish(s.Admin, "tall.jpg", quarters(t, 2411, 3372))
	for path, want := range map[string]image.Point{
		wide + "/3294,0,1,2092/1,":            {1, 2092},
		wide + "/3294,2091,9,9/full":          {1, 1},
		wide + "/1024,1024,1024,1024/256,":    {256, 256},
		wide + "/0,2091,3295,1/100,":          {100, 1},
		wide + "/pct:50,50,80,80/pct:10":      {165, 105},
		wide + "/0,0,10,10/40,":               {40, 40},
		tall + "/2048,0,363,2048/182,":        {182, 1027},
		tall + "/full/,100":                   {72, 100},
		tall + "/full/!100,100":               {72, 100},
		tall + "/full/300,7":                  {300, 7},
		v3(tall) + "/square/50,":              {50, 50},
		v3(tall) + "/1,1,11,13/max":           {11, 13},
		v3(tall) + "/0,0,10,10/%5E!30,40":     {30, 30},
		v3(tall) + "/0,0,100,100/!2000,50":    {50, 50},
		"/exist/restxq" + tall + "/full/302,": {302, 422},
	} {
		require.Equal(t, want, decoded(t, s.Get(path+"/0/default.jpg")).Bounds().Size(), path)
	}
	requireColour(t, green, decoded(t, s.Get(wide+"/3294,0,1,2092/1,/0/default.png")), 0, 100)
	requireCorners(t, decoded(t, s.Get(wide+"/1147,546,1001,1001/333,/0/default.jpg")), "across tiles", red, green, blue, white)

	for _, path := range []string{
		wide + "/0,0,0,5/full/0/default.jpg", wide + "/3295,0,5,5/full/0/default.jpg", wide + "/-1,0,5,5/full/0/default.jpg", wide + "/pct:1e1,0,5,5/full/0/default.jpg",
		wide + "/full/0,/0/default.jpg", wide + "/full/,/0/default.jpg", wide + "/full/pct:0/0/default.jpg", wide + "/full/9999999999,/0/default.jpg",
		wide + "/full/60000,60000/0/default.jpg", wide + "/full/10,/361/default.jpg", wide + "/full/10,/0/sepia.jpg", wide + "/full/10,/0/default.bmp",
		v3(wide) + "/full/full/0/default.jpg", v3(wide) + "/full/3296,/0/default.jpg", v3(wide) + "/full/!4000,4000/0/default.jpg",
	} {
		s.Get(path).Is(400).Sends("Access-Control-Allow-Origin", "*")
	}
	s.Get(wide + "/full/10,/22.5/default.jpg").Is(501)
	s.Get("/iiif/image/2/a%2Fb/info.json").Is(404)

	s.Get(tall+"/info.json").Is(200).Field("tiles.0.scaleFactors", []int{1, 2, 4, 8}).
		Field("sizes.#.width", []int{302, 603, 1206, 2411}).Field("sizes.#.height", []int{422, 843, 1686, 3372})
	for _, tile := range []string{"/0,0,512,512/512,", "/2048,3072,363,300/full", "/2048,0,363,1024/182,", "/2048,2048,363,1324/91,331", "/full/302,"} {
		require.True(t, s.Stores(s.Get(tall+tile+"/0/default.jpg").Is(200).Body), "%s is sent as stored", tile)
	}
}

func TestTurnsAndTones(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	base, _ := publish(s.Admin, "a.jpg", quarters(t, 201, 101))
	for rotation, want := range map[string][]color.RGBA{
		"90": {blue, red, white, green}, "180": {white, blue, green, red}, "270": {green, white, red, blue}, "360": {red, green, blue, white},
		"!0": {green, red, white, blue}, "!90": {white, green, blue, red},
	} {
		requireCorners(t, decoded(t, s.Get(base+"/full/full/"+rotation+"/color.png")), rotation, want...)
	}
	require.IsType(t, &image.Gray{}, decoded(t, s.Get(base+"/full/full/0/gray.jpg")))
	black := color.RGBA{A: 255}
	requireCorners(t, decoded(t, s.Get(base+"/full/100,/0/bitonal.png")), "bitonal", black, white, black, white)

	for orientation, want := range map[byte][]color.RGBA{
		2: {green, red, white, blue}, 3: {white, blue, green, red}, 4: {blue, white, red, green}, 5: {red, blue, green, white},
		6: {blue, red, white, green}, 7: {white, green, blue, red}, 8: {green, white, red, blue},
	} {
		base, _ := publish(s.Admin, "a.jpg", oriented(quarters(t, 200, 100), orientation))
		if orientation >= 5 {
			s.Get(base+"/info.json").Field("width", 100).Field("height", 200)
		}
		for _, size := range []string{"full", "40,"} {
			requireCorners(t, decoded(t, s.Get(base+"/full/"+size+"/0/default.png")), "orientation "+string('0'+orientation), want...)
		}
	}

	cmyk, err := os.ReadFile("testdata/red-cyan-cmyk.jpg")
	require.NoError(t, err)
	base, _ = publish(s.Admin, "cmyk.jpg", cmyk)
	requireCorners(t, decoded(t, s.Get(base+"/full/full/0/default.jpg")), "CMYK", color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 255, 255})
}

func TestAddressesAndPreflights(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--public-url", "https://x.example")
	base, _ := publish(s.Admin, "a.jpg", quarters(t, 20, 20))
	s.Get(base).Is(303).Sends("Location", "https://x.example"+base+"/info.json")
	s.Get(base+"/info.json").Field(`\@id`, "https://x.example"+base).Sends("Content-Type", "application/json")
	s.With("Accept", "application/ld+json").Get("/exist/restxq"+v3(base)+"/info.json").Field("id", "https://x.example/exist/restxq"+v3(base)).
		Sends("Content-Type", `application/ld+json;profile="http://iiif.io/api/image/3/context.json"`)
	allowed := s.With("Origin", "https://viewer.example").With("Access-Control-Request-Headers", "accept").Do("OPTIONS", base+"/info.json", nil).Is(204)
	require.Contains(t, strings.Split(allowed.Header.Get("Access-Control-Allow-Headers"), ","), "accept")
	tile := base + "/full/full/0/default.jpg"
	s.With("If-None-Match", s.Get(tile).Is(200).Header.Get("ETag")).Get(tile).Is(304)
}

func TestImagesAreAsVisibleAsTheirWorks(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	const whole = "/full/full/0/default.jpg"
	restricted, _ := publish(s.Admin, "a.jpg", quarters(t, 30, 30), "access", "restricted")
	s.Key("", "g:patrons").Get(restricted+whole).Is(200).Sends("Cache-Control", "private, no-store")
	s.Get(restricted + whole).Is(403)
	s.Get(restricted + "/info.json").Is(403)

	open, book := publish(s.Admin, "b.jpg", quarters(t, 40, 40))
	tile := s.Get(open + whole).Is(200)
	s.Admin.Put("/withdrawals/"+book, object{"reason": "Test", "purge": true}).Is(200)
	s.With("If-None-Match", tile.Header.Get("ETag")).Get(open + whole).Is(410)
	s.Idle()
	require.False(t, s.Stores(tile.Body), "the pyramid goes with its image")

	publish(s.Vetted("ada"), "b.jpg", quarters(t, 40, 40))
	s.Get(open + whole).Is(200)
}

func TestAnUnusableImageIsNamed(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-pixels", "100000")
	whole := quarters(t, 300, 300)
	cut, _ := publish(s.Admin, "cut.jpg", whole[:len(whole)/2])
	s.Get(cut + "/full/10,/0/default.jpg").Is(404).Has("cut.jpg")
	large, _ := publish(s.Admin, "large.jpg", quarters(t, 400, 300))
	s.Get(large+"/full/10,/0/default.jpg").Is(501).Has("large.jpg", "--max-pixels")
	drawing, _ := publish(s.Admin, "drawing.svg", []byte(`<svg xmlns="http://www.w3.org/2000/svg"/>`))
	s.Get(drawing + "/info.json").Is(404).Has("drawing.svg")
}

const testImage = "67352ccc-d1b0-11e1-89ae-279075081939"

func TestRealScans(t *testing.T) {
	t.Parallel()
	corpus.Path(t)
	s := servertest.Start(t)
	for name, size := range map[string]image.Point{
		"ruempler_gartenbau_1882_0120.jpg": {2658, 3262}, "hilbert_zahlkoerper_1897_0379.jpg": {2752, 4774},
		"clauren_mimil_1815_0023_B.tif": {1318, 2366}, "bebel_frau_1879_0146.tif": {3068, 4660},
	} {
		base, _ := publish(s.Admin, name, corpusFile(t, "pages", name))
		s.Get(base+"/info.json").Field("width", size.X).Field("height", size.Y)
		page := decoded(t, s.Get(base+"/pct:30,30,40,40/1,1/0/gray.png"))
		require.InDelta(t, 180, color.GrayModel.Convert(page.At(0, 0)).(color.Gray).Y, 70, "%s is dark print on light paper", name)
	}
}

func TestJPEG2000(t *testing.T) {
	t.Parallel()
	file := corpusFile(t, "iiif", testImage+".jp2")
	for _, program := range []string{"opj_decompress", "vips", ""} {
		t.Run("with "+program, func(t *testing.T) {
			path := t.TempDir()
			if program != "" {
				require.NoError(t, os.Symlink(servertest.Program(t, program), filepath.Join(path, program)))
			}
			cmd := servertest.Command(t, "serve", "--database", pgtest.URL(t))
			cmd.Env = append(cmd.Env, "PATH="+path)
			s := servertest.Launch(t, t.TempDir(), cmd)
			base, _ := publish(s.Admin, "grid.jp2", file)
			s.Get(base+"/info.json").Field("width", 1000)
			got := s.Get(base + "/full/500,/0/default.png")
			if program == "" {
				got.Is(501).Has("grid.jp2", "install opj_decompress")
				return
			}
			requireColour(t, color.RGBA{195, 133, 120, 255}, decoded(t, got), 75, 25)
		})
	}
}

func TestTheIIIFValidator(t *testing.T) {
	t.Parallel()
	validator := corpus.From(t, "PRESSMARK_TEST_IIIF_VALIDATOR", "iiif-validate.py")
	s, file := servertest.Start(t), corpusFile(t, "iiif", testImage+".png")
	publish(s.Admin, "grid.png", file)
	for version, want := range map[string]string{"2": "Done (30 tests, 0 failures)", "3": "Done (33 tests, 0 failures)"} {
		out, err := exec.Command("/usr/bin/python3", validator, "-s", strings.TrimPrefix(s.URL, "http://"), "-p", "iiif/image/"+version,
			"-i", idOf(file), "--version", version+".0", "--level", "2").CombinedOutput()
		require.NoError(t, err, "%s", out)
		require.Contains(t, string(out), want)
	}
}

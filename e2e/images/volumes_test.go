package images_test

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

const (
	prefixes = `@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bda: <http://purl.bdrc.io/admindata/> .
@prefix bdo: <http://purl.bdrc.io/ontology/core/> . @prefix adm: <http://purl.bdrc.io/ontology/admin/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
`
	outlineHeader = "RID,Position,Position,part type,label,titles,work,notes,colophon,authorshipStatement,identifiers,img start,img end,vol start,vol end\n"
	manifest2     = "/iiif/bdr:W1/manifest"
	manifest3     = "/iiif/3/manifest/bdr:W1"
)

// catalogue imports a book with scans in two volumes.
func catalogue(s *servertest.Server, access string) {
	s.Admin.Post("/catalog/import", object{"records": []object{
		{"id": "MW1", "turtle": prefixes + `bdr:MW1 a bdo:Instance ; skos:prefLabel "bka' 'gyur/"@bo-x-ewts ; bdo:instanceHasReproduction bdr:W1 .
			bda:MW1 a adm:AdminData ; adm:adminAbout bdr:MW1 ; adm:status bda:StatusReleased .`},
		{"id": "W1", "turtle": prefixes + `bdr:W1 a bdo:ImageInstance ; bdo:instanceHasVolume bdr:I1, bdr:I2 ; bdo:numberOfVolumes 2 .
			bdr:I1 a bdo:ImageGroup ; bdo:volumeNumber 1 . bdr:I2 a bdo:ImageGroup ; bdo:volumeNumber 2 .
			bda:W1 a adm:AdminData ; adm:adminAbout bdr:W1 ; adm:status bda:StatusReleased ; adm:access bda:` + access + ` .`},
	}}).Is(200).Lacks("error")
}

func TestACataloguedVolume(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-upload", "64KiB")
	catalogue(s, "AccessOpen")
	admin, page := s.Admin.With("Content-Type", "image/jpeg"), func(width int) []byte { return quarters(t, width, 300) }
	first := "/iiif/image/2/" + idOf(page(201))

	s.Put("/scans/bdr:W1/bdr:I1/1.jpg", string(page(201))).Is(401)
	admin.Put("/scans/bdr:W1/bdr:I9/1.jpg", string(page(201))).Is(404).Has("bdr:I9")
	admin.Put("/scans/bdr:W1/bdr:I1/notes.jpg", "no image").Is(400).Has("notes.jpg")
	admin.Put("/scans/bdr:W1/bdr:I1/huge.jpg", strings.Repeat("x", 65<<10)).Is(413).Has("--max-upload")
	for name, width := range map[string]int{"I1/p10.jpg": 203, "I1/p2.jpg": 202, "I1/p1.jpg": 201, "I2/p1.jpg": 204} {
		admin.Put("/scans/bdr:W1/bdr:"+name, string(page(width))).Is(201).Field("width", width)
	}
	s.Get(manifest2).Is(404)
	s.Get(first + "/info.json").Is(404)

	s.Admin.Post("/notifysync/bdr:W1/bdr:I1", object{"pages_total": 3}).Is(200).Lacks("warnings")
	s.Admin.Post("/notifysync/bdr:W1/bdr:I2", object{"pages_total": 5}).Is(200).Field("warnings.#", 1).Has("bdr:I2")
	s.Idle()
	s.Get(manifest2).Is(200).Field("label", "བཀའ་འགྱུར།").Field("sequences.0.canvases.#.width", []int{201, 202, 203, 204}).Has("warning", "Volume 2")
	s.Admin.Get("/scans/bdr:W1").Field("#.shown", []int{3, 1}).Field("#.pages_total", []int{3, 5})
	picture := decoded(t, s.Get(first+"/full/full/0/default.jpg"))
	require.Equal(t, image.Pt(201, 300), picture.Bounds().Size())
	requireCorners(t, picture, "the first page", []color.RGBA{red, green, blue, white}...)

	canvasesOf := func(part string) (numbers []string) {
		for _, id := range s.Get(manifest3).Is(200).Strs(part + ".items.#.id") {
			numbers = append(numbers, id[strings.LastIndex(id, "/")+1:])
		}
		return numbers
	}
	csv := s.Admin.With("Content-Type", "text/csv")
	csv.Put("/outline/csv/bdr:W1", outlineHeader+",X,,T,Across the volumes@en,,,,,,,2,1,1,2\n").Is(201)
	require.Equal(t, []string{"2", "3", "4"}, canvasesOf("structures.0.items.0"))
	csv.Put("/outline/csv/bdr:W1", outlineHeader+",X,,T,Renamed@en,,,,,,,1,2,1,1\n").Is(200)
	require.Equal(t, []string{"1", "2"}, canvasesOf("structures.0.items.0"))
	s.Get(manifest2).Has("Renamed").Lacks("Across")

	s.Admin.Delete("/scans/bdr:W1/bdr:I1/p2.jpg", nil).Is(204)
	s.Get(manifest2).Field("sequences.0.canvases.#", 4)
	s.Admin.Post("/notifysync/bdr:W1/bdr:I1", object{"pages_total": 2}).Is(200)
	s.Idle()
	s.Get(manifest2).Field("sequences.0.canvases.#.width", []int{201, 203, 204})

	catalogue(s, "AccessRestrictedByTbrc")
	s.Idle()
	for _, path := range []string{manifest2, manifest3, first + "/info.json", first + "/full/full/0/default.jpg"} {
		s.Get(path).Is(403)
		s.Admin.Get(path).Is(200)
	}
}

func TestAVolumeIsFilledFromAFolderAndSearched(t *testing.T) {
	t.Parallel()
	s, folder := servertest.Start(t), t.TempDir()
	catalogue(s, "AccessOpen")
	for name, content := range map[string]string{
		"p10.jpg": string(quarters(t, 502, 500)), "p2.jpg": string(quarters(t, 500, 500)), "p2.xml": epubtest.ALTO("A lantern burns"),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	fill := func(args ...string) (string, string, error) {
		return servertest.Run(t, append([]string{"catalog", "fill", "bdr:MW1", folder, "--server", s.URL, "--key", s.Admin.Secret()}, args...)...)
	}
	_, complaint, err := fill()
	require.Error(t, err)
	require.Contains(t, complaint, "bdr:W1 has 2 volumes")
	out, complaint, err := fill("--volume", "3")
	require.NoError(t, err, complaint)
	require.Contains(t, out, "bdr:W1, volume 3: scans added: 2; texts added: 1; pages in all: 2")

	s.Get(manifest3).Field("items.#.width", []int{500, 502}).Has("SearchService1", "/text/1/source").Lacks("warning", "/text/2")
	s.Get("/iiif/bdr:W1/search?q=lantern").Has("/canvas/1#xywh=150,50,75,20")
	s.Get("/find?q=lanterns").Field("total", 0) // its title is Tibetan, so its words are not stemmed
	s.Get("/find?q=lantern").Field("items.#.url", []string{s.URL + "/volumes/bdr:W1/pages/1"})
	s.Browser().Get("/volumes/bdr:W1?q=lantern").Has("Found in 1 place")
	s.Browser().Get("/volumes/bdr:W1/pages/1?q=lantern").Has("scan-highlight", "lantern</mark>")

	admin := s.Admin.With("Content-Type", "application/xml")
	admin.Put("/scans/bdr:W1/bdr:I1/a.xml", "<alto><Layout></alto>").Is(400).Has("a.xml", "line 1")
	admin.Put("/scans/bdr:W1/bdr:I1/a.xml", epubtest.ALTO("Early wick")).Is(201)
	admin.Put("/scans/bdr:W1/bdr:I1/a.jpg", string(quarters(t, 400, 400))).Is(201)
	s.Get("/find?q=wick").Field("total", 0)
	s.Admin.Post("/notifysync/bdr:W1/bdr:I1", object{"pages_total": 1}).Is(200)
	s.Idle()
	s.Get("/iiif/3/bdr:W1/text").Has("Early wick\n\fA lantern burns")
	s.Admin.Delete("/scans/bdr:W1/bdr:I1/a.xml", nil).Is(204)
	s.Admin.Post("/notifysync/bdr:W1/bdr:I1", object{"pages_total": 1}).Is(200)
	s.Idle()
	s.Get("/find?q=wick").Field("total", 0)

	s.Admin.Post("/catalog/import", object{"records": []object{{"id": "MW2", "turtle": prefixes + `bdr:MW2 a bdo:Instance ; skos:prefLabel "Closed"@en .
		bda:MW2 a adm:AdminData ; adm:adminAbout bdr:MW2 ; adm:status bda:StatusReleased .`}}}).Is(200)
	closed := []servertest.File{{Field: "file", Name: "1.jpg", Content: quarters(t, 40, 40)}, {Field: "file", Name: "1.xml", Content: []byte(epubtest.ALTO("Secret"))}}
	s.Vetted("author", "g:publishers").UploadTo("/scans/bdr:MW2", closed).Is(403)
	s.Admin.Browser().UploadTo("/records/bdr:MW2/scans", closed, "access", "restricted").Is(200).Has("Added 1 scan and 1 text")
	s.Admin.Get("/find?q=secret").Field("total", 1)
	s.Get("/find?q=secret").Field("total", 0)
	for _, path := range []string{"/iiif/bdr:W2/text", "/iiif/bdr:W2/text/1", "/iiif/bdr:W2/text/1/source", "/iiif/bdr:W2/search?q=secret", "/volumes/bdr:W2?q=secret"} {
		s.Get(path).Is(403).Lacks("Secret")
	}
	s.RequireRebuildable("scans")
}

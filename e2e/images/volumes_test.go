package images_test

import (
	"image"
	"image/color"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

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

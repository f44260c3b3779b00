// Package fuzz_test feeds arbitrary bytes to the readers of users' files and
// queries. `go test` runs the seeds, and `make fuzz` searches for more.
package fuzz_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/library"
	"pressmark/commands/periodicals"
	"pressmark/internal/format/sample"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/converter"
	"pressmark/internal/testkit/epubtest"
)

// requireClear allows no error that would be a 500.
func requireClear(t *testing.T, err error) {
	if _, public := httpkit.Status(err); err != nil && !public {
		t.Fatalf("not the sender's fault: %v", err)
	}
}

// upload requires a clear refusal with nothing stored, or a manifest that PostgreSQL can hold.
func upload(t *testing.T, name string, data []byte) (accepted bool) {
	archive := intaketest.New()
	archive.Limits.Unpacked = 8 << 20
	submission, err := archive.ReadFiles(t.Context(), map[string]string{name: string(data)}, intake.Options{Publisher: "ada", Siglum: "toy", Title: "Toy"},
		periodicals.Format{MaxPixels: 4_000_000}, dictionaries.Format{}, library.Format{}, intake.CNXML{},
		periodicals.Digitised{MaxPixels: 4_000_000, Converter: converter.Config{Tesseract: converter.NoOCR}})
	if requireClear(t, err); err != nil || len(submission.Problems) > 0 {
		require.Zero(t, archive.Puts.Load())
		return false
	}
	manifest, err := json.Marshal(submission)
	require.NoError(t, err)
	require.NotContains(t, string(bytes.ReplaceAll(manifest, []byte(`\\`), nil)), `\u0000`)
	return true
}

func unzip(t testing.TB, packed []byte, err error) epubtest.Files {
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	require.NoError(t, err)
	files := epubtest.Files{}
	for _, file := range archive.File {
		r, err := file.Open()
		require.NoError(t, err)
		data, _ := io.ReadAll(r)
		files[file.Name] = string(data)
	}
	return files
}

func magazineTEI(t testing.TB) string {
	packed, err := sample.Magazine()
	for _, content := range unzip(t, packed, err) {
		if bytes.Contains([]byte(content), []byte("<teiHeader")) {
			return content
		}
	}
	t.Fatal("the sample magazine has no TEI")
	return ""
}

const body = `<h1 id="a">Tides</h1><p style="background: url(moon.png)"><a href="#a">Up</a> <img src="../resources/moon.png" alt=""/></p>
	<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>x</ci><cn>1</cn></apply><mfenced><mi>y</mi></mfenced></math>
	<svg xmlns="http://www.w3.org/2000/svg"><use href="#a"/></svg>`

var packages = []epubtest.Files{
	epubtest.Ordinary{Identifier: "urn:example:1", Title: "Tides", Spine: []epubtest.Item{{Title: "One", Body: body}}}.Unpacked(),
	epubtest.CNX{Metadata: epubtest.Metadata{Title: "Tides"}, Publisher: "ada", Files: epubtest.Files{"moon.png": epubtest.PNG(1)},
		Contents: []epubtest.Node{epubtest.Chapter("Sea", epubtest.Page("", "One", body))}}.Unpacked(),
	{"ncc.html": `<html><head><title>Tides</title><meta name="dc:format" content="Daisy 2.02"/><meta name="dc:title" content="Tides"/></head>
		<body><h1><a href="a.smil#b">One</a></h1></body></html>`, "a.smil": `<smil><body><text src="ncc.html#a"/></body></smil>`},
	epubtest.Repository(),
}

func files(t testing.TB) map[string][]byte {
	return map[string][]byte{
		"issue.xml": []byte(magazineTEI(t)), "toy.csv": sample.Glossary(), "book.epub": packages[0].Zip(),
		"toy.tei": []byte(`<TEI><teiHeader/><text><body><entry xml:id="e1"><form><orth>gati</orth></form><sense n="1">going, <ref target="#e1">see</ref></sense></entry></body></text></TEI>`),
		"toy.txt": []byte("<L>1<pc>1,1<k1>gati<k2>ga/ti<h>1\n{#gati#}¦ {%going%}, <ab>f.</ab> <ls>RV.</ls> <div n=\"1\"/> <s>gam</s>\n<LEND>\n"),
	}
}

// A seed that is refused would leave its reader unfuzzed.
func TestTheSeedsAreAccepted(t *testing.T) {
	for name, data := range files(t) {
		require.True(t, upload(t, name, data), name)
	}
	for i, files := range packages {
		require.True(t, upload(t, "book.zip", files.Zip()), i)
	}
}

func FuzzAnyFile(f *testing.F) {
	for name, data := range files(f) {
		f.Add(name, data)
	}
	f.Fuzz(func(t *testing.T, name string, data []byte) { upload(t, httpkit.Storable(name), data) })
}

// FuzzAnyFileInAPackage gets past the zip's checksums.
func FuzzAnyFileInAPackage(f *testing.F) {
	for i, files := range packages {
		for j, name := range slices.Sorted(maps.Keys(files)) {
			f.Add(uint(i), uint(j), files[name])
		}
	}
	f.Fuzz(func(t *testing.T, i, j uint, content string) {
		files := maps.Clone(packages[i%uint(len(packages))])
		files[slices.Sorted(maps.Keys(files))[j%uint(len(files))]] = content
		upload(t, "book.zip", files.Zip())
	})
}

func FuzzDelivery(f *testing.F) {
	mets := epubtest.METS{
		Type: "issue", MODS: epubtest.Newspaper("1900-06-03"), Pages: [][]string{{"1.png", "1.xml"}}, Links: `<smLink xlink:from="c" xlink:to="p1"/>`,
		Logical: `<div TYPE="article"><fptr><area FILEID="f1_2" BEGIN="W1_1" END="B2"/></fptr></div><div ID="c" TYPE="chapter"/>`,
	}.String()
	f.Add(mets, epubtest.ALTO("Thea-", "ter"), epubtest.PNG(1))
	f.Add(mets, `<PcGts><Page><TextRegion><TextLine><Coords points="1,1 9,9"/><TextEquiv><Unicode>a</Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>`, "II*\x00")
	f.Add("", `<p class=ocr_page><span class=ocrx_word title="bbox 1 1 9 9">a</span>`, epubtest.PNG(1))
	f.Fuzz(func(t *testing.T, mets, text, scan string) {
		upload(t, "delivery.zip", epubtest.Files{"mets.xml": mets, "1.xml": text, "1.png": scan}.Zip())
	})
}

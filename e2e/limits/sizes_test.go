package limits_test

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/commands/catalog"
	"pressmark/internal/testkit/epubtest"
)

const mib = 1 << 20

// spaces is a deflate stream of so many MiB of spaces, made by repeating one block.
func spaces(t *testing.T, mibs int) []byte {
	var block bytes.Buffer
	deflater, _ := flate.NewWriter(&block, flate.BestCompression)
	_, _ = deflater.Write(bytes.Repeat([]byte(" "), mib))
	require.NoError(t, deflater.Flush())
	return append(bytes.Repeat(block.Bytes(), mibs), 1, 0, 0, 0xff, 0xff)
}

// withBomb puts a file of spaces into an EPUB, whose directory claims any size for it.
func withBomb(t *testing.T, files epubtest.Files, name string, mibs, claimed int) []byte {
	delete(files, name)
	plain := files.Zip()
	from, err := zip.NewReader(bytes.NewReader(plain), int64(len(plain)))
	require.NoError(t, err)
	var packed bytes.Buffer
	to := zip.NewWriter(&packed)
	for _, file := range from.File {
		require.NoError(t, to.Copy(file))
	}
	bomb := spaces(t, mibs)
	w, err := to.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, CompressedSize64: uint64(len(bomb)), UncompressedSize64: uint64(claimed) * mib})
	require.NoError(t, err)
	_, _ = w.Write(bomb)
	require.NoError(t, to.Close())
	return packed.Bytes()
}

func firstPage(files epubtest.Files) string {
	for name, content := range files {
		if strings.Contains(content, "neap") {
			return name
		}
	}
	return ""
}

func TestUploadsBeyondTheDefaultLimits(t *testing.T) {
	s := startCapped(t)
	book := novel("<p>neap</p>")
	page := firstPage(book.Unpacked())

	require.Regexp(t, "^413 .*--max-upload", answerOn(t, announce(t, s, "POST /publications", "multipart/form-data; boundary=x", 2<<30+1)))
	s.Admin.Submit(withBomb(t, book.Unpacked(), "filler", 8193, 8193)).Is(413).Has("limit of 8589934592 bytes unpacked")
	s.Admin.Submit(withBomb(t, book.Unpacked(), page, 1024, 1024)).Is(413).Has("limit of 268435456", page)
	s.Admin.Submit(withBomb(t, book.Unpacked(), page, 8193, 1)).Is(400).Has(page)
	s.Admin.Submit(novel(strings.Repeat("<div>", 513) + strings.Repeat("</div>", 513)).Bytes()).Is(413).Has("limit of 512")

	var crowded bytes.Buffer
	entries := zip.NewWriter(&crowded)
	for i := range 100_001 {
		_, _ = entries.CreateHeader(&zip.FileHeader{Name: fmt.Sprint(i)})
	}
	require.NoError(t, entries.Close())
	s.Admin.Submit(crowded.Bytes()).Is(413).Has("limit of 100000")

	s.Admin.Submit(book.Bytes()).Is(200).Field("publication", 1).Field("state", "Done/Success")
}

// claiming is a small PNG whose header names another size.
func claiming(width, height uint32) []byte {
	png := []byte(epubtest.PNG(1))
	binary.BigEndian.PutUint32(png[16:], width)
	binary.BigEndian.PutUint32(png[20:], height)
	binary.BigEndian.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	return png
}

const volume = `@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bdo: <http://purl.bdrc.io/ontology/core/> .
	bdr:W1 a bdo:ImageInstance ; bdo:instanceHasVolume bdr:I1 . bdr:I1 a bdo:ImageGroup ; bdo:volumeNumber 1 .`

func TestBodiesAndQueriesBeyondTheDefaultLimits(t *testing.T) {
	s := startCapped(t)
	prefixes, _, _ := strings.Cut(volume, "\n")
	s.Admin.Post("/catalog/import", catalog.Import{Records: []catalog.ImportRecord{{ID: "W1", Turtle: volume},
		{ID: "MW1", Turtle: prefixes + "bdr:MW1 a bdo:Instance ; bdo:instanceHasReproduction bdr:W1 ."}}}).Is(200)
	s.Admin.Put("/scans/bdr:W1/bdr:I1/vast.png", claiming(20_001, 20_000)).Is(413).Has("--max-pixels")

	var bomb bytes.Buffer
	member := gzip.NewWriter(&bomb)
	_, _ = member.Write(bytes.Repeat([]byte(" "), mib))
	require.NoError(t, member.Close())
	for request, contentType := range map[string]string{
		"POST /users": "application/json", "PUT /bdr:P1": "text/turtle", "PUT /outline/csv/bdr:W1": "text/csv", "PUT /recipes/house": "text/css",
	} {
		require.Regexp(t, "^413 .*--max-body", answerOn(t, announce(t, s, request, contentType, 32*mib+1)), request)
		method, path, _ := strings.Cut(request, " ")
		typed := s.Admin.With("Content-Type", contentType)
		typed.Do(method, path, io.MultiReader(bytes.NewReader(make([]byte, 32*mib+1)))).Is(413).Has("--max-body")
		if contentType == "text/turtle" || contentType == "text/csv" {
			typed.With("Content-Encoding", "gzip").Do(method, path, bytes.Repeat(bomb.Bytes(), 2048)).Is(413).Has("--max-body")
		}
	}
	s.Admin.With("Content-Type", "text/turtle").Put("/bdr:P1", "<a:s> <a:p> "+strings.Repeat("(", 1_000_000)).Is(400).Has("nesting limit of 512")
	s.Admin.Post("/users", strings.Repeat("[", 1_000_000)).Is(400)
	s.With("X-Padding", strings.Repeat("x", 80<<10)).Get("/").Is(431)

	long := strings.Repeat("a", 1001)
	for _, search := range []string{"/search?q=", "/find?q=", "/dictionaries?q=", "/springs/contributions?byline="} {
		s.Get(search + long).Is(400).Has("--max-query")
	}
	s.Get("/search?q=a&per_page=1001").Is(200).Field("query.per_page", 1000)
	for _, page := range []string{"/find?q=a&limit=", "/changes?limit="} {
		s.Get(page + "1001").Is(400).Has("--max-results")
	}
}

func TestABakeIsEndedAtItsLimits(t *testing.T) {
	s := startCapped(t, "--max-bake-time", "1s")
	var doubling strings.Builder
	for pass := range 40 {
		fmt.Fprintf(&doubling, "body:pass(%d) > div { copy-to: again }\nbody:pass(%[1]d)::after { content: pending(again) }\n", pass)
	}
	s.Admin.Put("/recipes/endless", doubling.String()).Is(200)
	book := s.Admin.Submit(novel("<p>neap</p>").Bytes(), "recipe", "endless").Is(200).Str(`mapping.@values.#(%"*@1.1")`)
	s.Idle()
	require.Contains(t, s.Get("/contents/"+book+".json").Field("state", "errored").Str("bake.error"), "limit")
}

package intake_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/epubtest"
)

const (
	opf       = "OEBPS/content.opf"
	firstPage = "OEBPS/text/1.xhtml"
)

func outline(s publication.Submission) string { return intaketest.Outline(intaketest.Book(s).Contents) }

// problems reads an upload that must be refused with nothing stored.
func problems(t *testing.T, archive *intaketest.Archive, file []byte, opts intake.Options) []publication.Problem {
	t.Helper()
	before := archive.Puts.Load()
	s, err := archive.Read(t.Context(), file, opts)
	require.NoError(t, err)
	require.NotEmpty(t, s.Problems)
	assert.Equal(t, before, archive.Puts.Load())
	return s.Problems
}

func codes(t *testing.T, archive *intaketest.Archive, file []byte, opts intake.Options) (codes []int) {
	t.Helper()
	for _, problem := range problems(t, archive, file, opts) {
		codes = append(codes, problem.Code)
	}
	return codes
}

func refused(t *testing.T, archive *intaketest.Archive, file []byte, kind fault.Kind, phrases ...string) {
	t.Helper()
	before := archive.Puts.Load()
	_, err := archive.Read(t.Context(), file, intake.Options{})
	require.Error(t, err, phrases)
	assert.Equal(t, kind, fault.KindOf(err), err)
	for _, phrase := range append(phrases, "book.epub") {
		assert.ErrorContains(t, err, phrase)
	}
	assert.Equal(t, before, archive.Puts.Load())
}

func small() epubtest.Ordinary {
	return epubtest.Ordinary{
		Spine: []epubtest.Item{{Title: "One", Body: `<p>First</p><img src="../a.png"/>`}, {Title: "Two", Body: "<p>Second</p>"}},
		Files: epubtest.Files{"a.png": epubtest.PNG(1)},
	}
}

func with(name, content string) epubtest.Files {
	files := small().Unpacked()
	files[name] = content
	return files
}

// withRaw adds an entry whose header need not tell the truth.
func withRaw(t *testing.T, header zip.FileHeader, data string) []byte {
	file := small().Bytes()
	from, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	require.NoError(t, err)
	var out bytes.Buffer
	to := zip.NewWriter(&out)
	for _, f := range from.File {
		require.NoError(t, to.Copy(f))
	}
	header.CompressedSize64 = uint64(len(data))
	entry, err := to.CreateRaw(&header)
	require.NoError(t, err)
	_, err = entry.Write([]byte(data))
	require.NoError(t, err)
	require.NoError(t, to.Close())
	return out.Bytes()
}

func encrypted(algorithm, name string) string {
	return `<encryption><EncryptedData><EncryptionMethod Algorithm="` + algorithm + `"/><CipherData><CipherReference URI="` +
		name + `"/></CipherData></EncryptedData></encryption>`
}

func TestBadInput(t *testing.T) {
	whole := small().Bytes()
	locked := with("META-INF/encryption.xml", encrypted("http://www.w3.org/2001/04/xmlenc#aes128-cbc", firstPage))
	locked["META-INF/rights.xml"] = "<rights/>"
	missing := small().Unpacked()
	delete(missing, firstPage)
	for cause, file := range map[string][]byte{
		"Format not recognized. book.epub: it is not a zip file": []byte("plain text"),

		"not a zip":                          nil,
		"cut off or damaged":                 whole[:len(whole)/2],
		"gzip file is cut off":               gzipped(t, whole)[:200],
		"not an EPUB":                        epubtest.Files{"a.txt": "a"}.Zip(),
		"holds 2 EPUBs":                      epubtest.Files{"a.epub": string(whole), "b.epub": string(whole)}.Zip(),
		"more than 4 archives":               gzipped(t, gzipped(t, gzipped(t, gzipped(t, gzipped(t, whole))))),
		`"../a" has a name that leads`:       with(`..\a`, "").Zip(),
		`"/etc/a" has a name that leads`:     with("/etc/a", "").Zip(),
		"in the archive twice":               withRaw(t, zip.FileHeader{Name: firstPage}, ""),
		"a cannot be unpacked: its checksum": withRaw(t, zip.FileHeader{Name: "a", UncompressedSize64: 1, CRC32: 1}, "a"),
		"not of the size":                    withRaw(t, zip.FileHeader{Name: "a", UncompressedSize64: 1}, "much more"),
		"password":                           withRaw(t, zip.FileHeader{Name: "a", Flags: 1}, ""),
		"protected by DRM (Adobe ADEPT)":     locked.Zip(),
		"text/1.xhtml is missing":            missing.Zip(),
		"text/2.xhtml: line 4":               small().Unpacked().Replace("OEBPS/text/2.xhtml", "</p>", "</b>").Zip(),
		"its root element is <ncx>":          with(firstPage, "<ncx/>").Zip(),
		"has no title":                       small().Unpacked().Replace(opf, "A Book", " ").Zip(),
		"neither a spine nor":                epubtest.Ordinary{}.Bytes(),
	} {
		refused(t, intaketest.New(), file, fault.Invalid, cause)
	}
}

func TestLimits(t *testing.T) {
	laughs := `<!DOCTYPE html [<!ENTITY a0 "ha">`
	for i := range 9 {
		laughs += fmt.Sprintf(`<!ENTITY a%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&a%d;", i), 10))
	}
	refused(t, intaketest.New(), with(firstPage, laughs+"]><html>&a9;</html>").Zip(), fault.TooLarge, "1.xhtml")
	refused(t, intaketest.New(), small().Unpacked().Replace(opf, "A Book", strings.Repeat("é", 1001)).Zip(), fault.TooLarge, "title", "2000 bytes")

	talkative := cnxBook()
	talkative.Message = strings.Repeat("a", 70_000)
	refused(t, intaketest.New(), talkative.Bytes(), fault.TooLarge, "message", "65536 bytes")

	for phrase, limits := range map[string]intake.Limits{
		"3 entries": {Entries: 3}, "500 bytes unpacked": {Unpacked: 500}, "600 bytes": {Manifest: 600},
		"100 bytes for one document": {XML: xmltree.Limits{MaxBytes: 100}},
	} {
		archive := intaketest.New()
		archive.Limits = limits
		refused(t, archive, small().Bytes(), fault.TooLarge, "limit of "+phrase)
		refused(t, archive, gzipped(t, tarred(t, small().Unpacked())), fault.TooLarge, "limit of "+phrase)
	}
}

func gzipped(t *testing.T, data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write(data)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.Bytes()
}

func tarred(t *testing.T, files epubtest.Files) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for name, content := range files {
		require.NoError(t, w.WriteHeader(&tar.Header{Name: "./" + name, Size: int64(len(content))}))
		_, err := w.Write([]byte(content))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

func renamed(files epubtest.Files, rename func(string) string) epubtest.Files {
	result := epubtest.Files{}
	for name, content := range files {
		result[rename(name)] = content
	}
	return result
}

func TestPackingDoesNotMatter(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	archive, whole, files := intaketest.New(), small().Bytes(), small().Unpacked()
	want := archive.Publish(t, whole, intake.Options{}).Works
	for name, file := range map[string][]byte{
		"gzip":        gzipped(t, whole),
		"zip":         epubtest.Files{"Book.EPUB": string(whole), "__MACOSX/._Book.EPUB": "x", "read me.txt": "x"}.Zip(),
		"tar":         gzipped(t, tarred(t, epubtest.Files{"download": string(whole)})),
		"tar folder":  tarred(t, files),
		"zip folder":  renamed(files, func(name string) string { return "My Book.epub/" + name }).Zip(),
		"backslashes": renamed(files, func(name string) string { return strings.ReplaceAll(name, "/", `\`) }).Zip(),
		"letter case": renamed(files, strings.ToUpper).Zip(),
	} {
		s := archive.Publish(t, file, intake.Options{})
		assert.Equal(t, want, s.Works, name)
		assert.Equal(t, string(file), archive.Text(t, s.Original.Blob), name)
	}
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestEntryNamesInOtherEncodings(t *testing.T) {
	for name, stored := range map[string][]string{"é": {"e\u0301", "\x82", "\xe9"}, "表": {"\x95\x5c"}, "я": {"\xef"}, "a b": {"a%20b"}} {
		book := epubtest.Ordinary{Spine: []epubtest.Item{{Path: name + ".xhtml", Title: "One"}}}
		for _, spelling := range stored {
			files := renamed(book.Unpacked(), func(old string) string { return strings.Replace(old, name, spelling, 1) })
			assert.Equal(t, "One", outline(intaketest.New().Publish(t, files.Zip(), intake.Options{})), "%q", spelling)
		}
	}
}

func TestDamageIsNeverTheServersFault(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 1500 {
		files := []epubtest.Files{small().Unpacked(), cnxBook().Unpacked()}[i%2]
		file := files.Zip()
		file[r.IntN(len(file))] = byte(r.IntN(256))
		if _, err := intaketest.New().Read(t.Context(), file, intake.Options{}); err != nil {
			require.NotEqual(t, fault.Internal, fault.KindOf(err), err)
		}
	}
}

func TestAKnownSHA1WithOtherBytes(t *testing.T) {
	archive := intaketest.New()
	image := archive.Publish(t, small().Bytes(), intake.Options{}).Works[0].Resources[0]
	image.Blob = blob.Sum([]byte("other"))
	archive.Files[image.SHA1] = image
	refused(t, archive, small().Bytes(), fault.Invalid, "a.png has the SHA-1 of another file")
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	archive := intaketest.New()
	for _, file := range [][]byte{small().Bytes(), cnxBook().Bytes()} {
		_, err := archive.Read(ctx, file, intake.Options{})
		assert.ErrorIs(t, err, context.Canceled)
	}
	assert.Zero(t, archive.Puts.Load())
}

func TestLocal(t *testing.T) {
	file := small().Bytes()
	s, err := intake.Local(t.Context(), bytes.NewReader(file), int64(len(file)), "C:\\books\\a\x00\xff.epub", &blob.Memory{})
	require.NoError(t, err)
	assert.Equal(t, "One | Two", outline(s))
	assert.Equal(t, "a \uFFFD.epub", s.Original.Filename)
}

package intake_test

import (
	"crypto/sha1"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/testkit/epubtest"
)

func resource(data string) string { return fmt.Sprintf("/resources/%x", sha1.Sum([]byte(data))) }

func TestLinksAndImages(t *testing.T) {
	book := small()
	book.Files["b c.png"] = epubtest.PNG(2)
	book.Spine[1] = epubtest.Item{Path: "text/ch 2.xhtml", Title: "Two", Body: `<p id="n1"/>`}
	book.Spine[0].Body = `<a href="../text/ch%202.xhtml#n1">a</a><a href="CH 2.xhtml#n9">b</a><a href="gone.xhtml">c</a>` +
		`<img src="..\a.png" srcset="../b%20c.png 2x, gone.png 3x"/><img src="../../../../etc/passwd" alt="lost"/>` +
		`<svg><image xlink:href="../a.png"/></svg><p style="background:url(../a.png)">&nbsp;&eacute;<a id="p8"/></p` + "\n>"
	archive := intaketest.New()
	s := archive.Publish(t, book.Bytes(), intake.Options{})
	two, a := "/contents/"+s.Works[1].UUID.String(), resource(epubtest.PNG(1))
	body := archive.Text(t, s.Works[0].Body)
	for _, want := range []string{
		`<a href="` + two + `#n1">a</a><a href="` + two + `#n9">b</a><a>c</a>`,
		`<img src="` + a + `" srcset="` + resource(epubtest.PNG(2)) + ` 2x"/><img alt="lost"/>`,
		`xlink:href="` + a, `url(&quot;` + a, "\u00a0é<a id=\"p8\"></a>",
	} {
		assert.Contains(t, body, want)
	}
	assert.Len(t, s.Works[0].Resources, 2)
	require.Len(t, s.Warnings, 4)
	assert.Equal(t, firstPage+`: "gone.xhtml" leads to nothing in the book, and was dropped`, s.Warnings[0])
	assert.Contains(t, s.Warnings[3], "#n9")
}

func TestStyleSheetsAndFonts(t *testing.T) {
	font := strings.Repeat("font", 400)
	key, obfuscated := sha1.Sum([]byte("urn:example:book")), []byte(font)
	for i := range 1040 {
		obfuscated[i] ^= key[i%len(key)]
	}
	book := small()
	book.Spine[1].Head = `<link rel="stylesheet" href="../css/a.css"/><link rel="stylesheet" href="gone.css"/><style>p{background:url(../a.png)}</style>`
	book.Files["css/a.css"] = `@import "b.css";@import "https://example.org/x.css";`
	book.Files["css/b.css"] = "@charset \"iso-8859-1\";@import url(a.css);@font-face{font-family:\xe9;src:url(../f.otf)}"
	book.Files["f.otf"] = string(obfuscated)
	files := book.Unpacked()
	files["META-INF/encryption.xml"] = encrypted("http://www.idpf.org/2008/embedding", "OEBPS/f.otf")

	archive := intaketest.New()
	page := archive.Publish(t, files.Zip(), intake.Options{}).Works[1]
	b := `@font-face{font-family:é;src:url("` + resource(font) + `")}`
	a := `@import url("` + resource(b) + `");`
	var stored []string
	for _, file := range page.Resources {
		stored = append(stored, archive.Text(t, file.Blob))
	}
	assert.Equal(t, []string{a, b, font, epubtest.PNG(1)}, stored)
	assert.Contains(t, archive.Text(t, page.Body), `<link rel="stylesheet" href="`+resource(a)+`"/><style>`)
}

func TestEncodings(t *testing.T) {
	book := small()
	book.Spine[0].Body = "<p>Café</p>"
	files := book.Unpacked().Replace(opf, "UTF-8", "iso-8859-1").Replace(opf, "A Book", "Caf\xe9")
	var err error
	files[firstPage], err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(files[firstPage])
	require.NoError(t, err)
	archive := intaketest.New()
	s := archive.Publish(t, files.Zip(), intake.Options{})
	assert.Equal(t, "Café", intaketest.Book(s).Metadata.Title)
	assert.Contains(t, archive.Text(t, s.Works[0].Body), "<p>Café</p>")
}

func TestTrees(t *testing.T) {
	to := func(title, target string, children ...epubtest.Entry) epubtest.Entry {
		if page, fragment, _ := strings.Cut(target, "#"); target != "" {
			target = "text/" + page + ".xhtml#" + fragment
		}
		return epubtest.Entry{Title: title, Href: target, Children: children}
	}
	for want, contents := range map[string][]epubtest.Entry{
		"Heading | Own | Own (continued)":   {},
		"A | Own | C":                       {to("C", "3"), to("Gone", "9"), to("A", "1")},
		"A[A{S#s} | B] | C":                 {to("A", "1", to("S", "1#s"), to("B", "2")), to("C", "3")},
		"Part[A | B | B (continued)]":       {to("Part", "1", to("A", "1"), to("B", "2"))},
		"A{Group#{S#s{T#t}}} | Part[B | C]": {to("A", "1"), to("Group", "", to("S", "1#s", to("T", "1#t"))), to("Part", "", to("B", "2"), to("C", "3"))},
		"Far{Far#t} | Own | 1 &lt; 2":       {to("Far", "1#t"), to("1 < 2", "3")},
		"Odd[A] | Even[B] | Odd[C]":         {to("Odd", "", to("A", "1"), to("C", "3")), to("Even", "", to("B", "2"))},
	} {
		for _, epub2 := range []bool{false, true} {
			files := epubtest.Ordinary{EPUB2: epub2, Contents: contents, Spine: []epubtest.Item{
				{Body: `<h2 id="s">Heading</h2><p>` + strings.Repeat("text ", 99) + `</p><p id="t"/>`}, {Title: "Own"}, {Head: "<title/>"},
			}}.Unpacked()
			assert.Equal(t, want, outline(intaketest.New().Publish(t, files.Zip(), intake.Options{})))
		}
	}
}

func TestAnNCXInASubfolder(t *testing.T) {
	book := small()
	book.EPUB2, book.Contents = true, []epubtest.Entry{{Title: "A", Href: "../text/1.xhtml"}, {Title: "B", Href: "../text/2.xhtml"}}
	files := book.Unpacked().Replace(opf, "toc.ncx", "nav/toc.ncx")
	files["OEBPS/nav/toc.ncx"] = files["OEBPS/toc.ncx"]
	delete(files, "OEBPS/toc.ncx")
	assert.Equal(t, "A | B", outline(intaketest.New().Publish(t, files.Zip(), intake.Options{})))
}

func TestSpineItemsThatAreNotXHTML(t *testing.T) {
	book := small()
	book.Metadata = `<meta name="cover" content="file1"/>`
	book.Files["b.svg"] = `<svg xmlns="http://www.w3.org/2000/svg" onload="x"><title>Map</title><image href="a.png"/></svg>`
	book.Files["c.pdf"] = "%PDF"
	files := book.Unpacked().
		Replace(opf, `<itemref idref="page2"/>`, `<itemref idref="file1"/><itemref idref="file2"/><itemref idref="file3"/><itemref idref="page1"/>`).
		Replace(opf, `id="file3"`, `id="file3" fallback="page2"`).Replace(opf, "image/png", "image/png&#10;X: y")
	archive := intaketest.New()
	s := archive.Publish(t, files.Zip(), intake.Options{})
	assert.Equal(t, "One | Cover | Map | Two", outline(s))
	for _, page := range s.Works[1:3] {
		assert.Contains(t, archive.Text(t, page.Body), resource(epubtest.PNG(1)))
		assert.NotContains(t, archive.Text(t, page.Body), "onload")
		assert.Equal(t, "image/png", page.Resources[0].MediaType)
	}
	assert.Equal(t, s.Works[1].Resources[0].SHA1, intaketest.Book(s).Cover)
}

func TestMetadataOfAnOrdinaryBook(t *testing.T) {
	book := small()
	book.Creators, book.Language = []string{"Ada King"}, "ar_EG"
	book.Metadata = `<dc:creator opf:role="trl">Bo</dc:creator><dc:contributor opf:role="bkp">A program</dc:contributor>` +
		`<dc:description>&lt;p onclick=x>Tides&lt;br>&lt;/p></dc:description><dc:subject>Sea</dc:subject>`
	files := book.Unpacked().Replace(opf, "<spine", `<spine page-progression-direction="rtl"`).Replace(firstPage, "<html", `<html xml:lang="fr" dir="ltr"`)
	archive := intaketest.New()
	s := archive.Publish(t, files.Zip(), intake.Options{})
	m := intaketest.Book(s).Metadata
	assert.Equal(t, content.Metadata{
		Title: "A Book", Summary: "<p>Tides<br/></p>", Language: "ar-EG", Progression: "rtl", License: content.AllRightsReserved, Subjects: []string{"Sea"},
		Credits: map[content.Role][]content.Person{
			content.Author: {{Name: "Ada King"}}, content.Translator: {{Name: "Bo"}}, content.Publisher: {{User: "ada", Name: "ada"}},
		},
	}, m)
	assert.Equal(t, content.Metadata{Title: "Two", Language: "ar-EG", Progression: "rtl", License: m.License, Credits: m.Credits}, s.Works[1].Metadata)
	assert.Contains(t, archive.Text(t, s.Works[0].Body), `dir="ltr" lang="fr"`)

	m = intaketest.Book(archive.Publish(t, files.Zip(), intake.Options{Title: "Mine", License: "CC-BY-SA-4.0", Language: "fa"})).Metadata
	assert.Equal(t, []string{"Mine", "by-sa", "fa"}, []string{m.Title, m.License.Code, m.Language})
	assert.Equal(t, []int{10}, codes(t, archive, files.Zip(), intake.Options{License: "whatever"}))
	assert.Equal(t, []int{12}, codes(t, archive, files.Zip(), intake.Options{Language: "not a tag"}))
}

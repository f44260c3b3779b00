package intake_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/library"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/epubtest"
)

func tryCNXML(t *testing.T, archive *intaketest.Archive, files epubtest.Files, opts intake.Options) (publication.Submission, error) {
	return archive.ReadFiles(t.Context(), epubtest.Files{"book.zip": zipped(files)}, opts, dictionaries.Format{}, library.Format{}, intake.CNXML{})
}

func readCNXML(t *testing.T, archive *intaketest.Archive, files epubtest.Files, opts intake.Options) publication.Submission {
	t.Helper()
	s, err := tryCNXML(t, archive, files, opts)
	require.NoError(t, err)
	require.Empty(t, s.Problems)
	return s
}

func fileNames(work content.Work) (names []string) {
	for _, file := range work.Resources {
		names = append(names, file.Filename)
	}
	return names
}

const exported = `<md:repository>http://cnx.org/content</md:repository>`

// completeZip has a module m5 with this content, and no uuid anywhere.
func completeZip(content string) epubtest.Files {
	return epubtest.Files{
		"col7_1.1_complete/collection.xml": epubtest.Collection("Tides", exported+`<md:content-id>col7</md:content-id>
			<md:language>en</md:language><md:authorlist><md:author><md:fullname>Ada</md:fullname></md:author></md:authorlist>`, "m5"),
		"col7_1.1_complete/m5/index.cnxml": epubtest.Module("Neap", exported+`<md:content-id>m5</md:content-id>`, content),
	}
}

func TestARepositoryIsBooksThatShareTheirModules(t *testing.T) {
	archive, files := intaketest.New(), epubtest.Repository()
	s := readCNXML(t, archive, files, intake.Options{})
	assert.Empty(t, s.Warnings)
	assert.Equal(t, s.UUIDs(), s.Guarded(), "each page needs permission")
	require.Len(t, s.Works, 5)
	moon, neap, tides, waves := s.Works[0], s.Works[1], s.Works[3], s.Works[4]

	assert.Equal(t, []any{epubtest.MoonID, int64(31), "Why tides turn."}, []any{moon.UUID.String(), moon.StatedLegacyID, moon.Metadata.Summary})
	assert.Equal(t, []any{epubtest.TidesID, int64(21), "textbook"}, []any{tides.UUID.String(), tides.StatedLegacyID, tides.Metadata.PrintStyle})
	assert.Equal(t, "Sea[The <strong>moon</strong> | Swells]", intaketest.Outline(waves.Contents))
	assert.Equal(t, moon.UUID, waves.Contents[0].Contents[0].UUID)
	assert.Equal(t, map[content.Role][]content.Person{content.Author: {{Name: "Ada King"}}, content.Publisher: {{User: "ada", Name: "ada"}}}, moon.Metadata.Credits)
	assert.Equal(t, "3.0", moon.Metadata.License.Version)

	assert.Equal(t, [][]string{{"moon.png", "index.cnxml"}, {"collection.xml", "tides-cover.png"}, {"collection.xml"}}, [][]string{fileNames(moon), fileNames(tides), fileNames(waves)})
	assert.Equal(t, tides.Resources[1].SHA1, tides.Cover)
	assert.Equal(t, files["modules/m31/index.cnxml"], archive.Text(t, moon.Resources[1].Blob))
	assert.Contains(t, archive.Text(t, moon.Body), `src="/resources/`+moon.Resources[0].SHA1)
	assert.Contains(t, archive.Text(t, neap.Body), `href="/contents/`+epubtest.MoonID+`#moon"`)
}

func TestAnotherSpellingOfARepositoryGivesTheSamePages(t *testing.T) {
	want, respelled := readCNXML(t, intaketest.New(), epubtest.Repository(), intake.Options{}), epubtest.Files{}
	for name, text := range epubtest.Repository() {
		if strings.HasSuffix(name, "xml") {
			text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
		}
		respelled["My Books/"+strings.ToUpper(name)] = text
	}
	got := readCNXML(t, intaketest.New(), respelled, intake.Options{})
	require.Equal(t, want.UUIDs(), got.UUIDs())
	for i, work := range got.Works {
		assert.Equal(t, []any{want.Works[i].Body, want.Works[i].Metadata, want.Works[i].Cover}, []any{work.Body, work.Metadata, work.Cover})
	}
	assert.Empty(t, got.Warnings)
}

func TestAFolderFromABrowserIsReadAsItsZipIs(t *testing.T) {
	files, parts := epubtest.Repository(), epubtest.Files{}
	files["media/a.xlsx"] = zipped(epubtest.Files{"xl/workbook.xml": "<a/>"})
	files["modules/m33/index.cnxml"] = epubtest.Module("Swells", "", `<link url="../../media/a.xlsx">a</link>`)
	for name, text := range files {
		parts["sea/"+name] = text
	}
	got, err := intaketest.New().ReadFiles(t.Context(), parts, intake.Options{}, intake.CNXML{})
	require.NoError(t, err)
	assert.Empty(t, got.Warnings)
	assert.Equal(t, readCNXML(t, intaketest.New(), files, intake.Options{}).Works, got.Works)
}

func TestTheFormDescribesBooksAndTheirPages(t *testing.T) {
	opts := intake.Options{Title: "Both", License: "CC BY-SA 4.0", Description: intake.Description{Authors: []string{"Bo"}}}
	files := epubtest.Repository()
	files["modules/m33/index.cnxml"] = epubtest.Module("Swells", `<md:license url="http://creativecommons.org/licenses/by/1.0"/>`, "")
	s := readCNXML(t, intaketest.New(), files, opts)
	moon, swells, waves := s.Works[0].Metadata, s.Works[2].Metadata, s.Works[4].Metadata
	assert.Equal(t, []string{"Waves", "Bo", "by-sa", "1.0"}, []string{waves.Title, moon.Text(content.AuthorField), moon.License.Code, swells.License.Version})
	assert.Equal(t, []string{"book.zip: the field title was ignored, as the upload holds 2 books. Correct each one's description."}, s.Warnings)
}

func TestACompleteZipGetsTheSameIDsEachTime(t *testing.T) {
	archive := intaketest.New()
	first := readCNXML(t, archive, completeZip(`<para>a</para>`), intake.Options{})
	assert.Equal(t, first.UUIDs(), readCNXML(t, archive, completeZip(`<para>b</para>`), intake.Options{}).UUIDs())

	for _, id := range first.UUIDs() {
		archive.Claimed[id] = intake.Claim{}
	}
	other := readCNXML(t, archive, completeZip(`<para>b</para>`), intake.Options{Publisher: "bo"})
	assert.NotContains(t, other.UUIDs(), first.Works[0].UUID)
	assert.NotContains(t, other.UUIDs(), first.Works[1].UUID)
	assert.Contains(t, other.Warnings, "collection.xml: someone else has published col7, so this is a separate book")
}

func TestAFetchedBookIsReadFromAnyLayout(t *testing.T) {
	files := completeZip(`<media alt=""><image src="../../media/a b.png"/></media><link resource="twin.png">b</link>`)
	s := readCNXML(t, intaketest.New(), epubtest.Files{
		"collection.xml":        files["col7_1.1_complete/collection.xml"],
		"01 Neap/index.cnxml":   files["col7_1.1_complete/m5/index.cnxml"],
		"01 Neap/metadata.json": `{"id": "` + epubtest.NeapID + `"}`,
		"01 Neap/twin.png":      epubtest.PNG(1),
		"01 Neap/a b.png":       epubtest.PNG(1),
	}, intake.Options{})
	assert.Equal(t, []any{epubtest.NeapID, []string{"a b.png", "twin.png", "index.cnxml"}}, []any{s.Works[0].UUID.String(), fileNames(s.Works[0])})
	assert.Empty(t, s.Warnings)
}

func TestAnOutdatedModuleGivesWayToItsUpgrade(t *testing.T) {
	files := completeZip(`<para>Upgraded</para>`)
	files["col7_1.1_complete/m5/index_auto_generated.cnxml"] = files["col7_1.1_complete/m5/index.cnxml"]
	files["col7_1.1_complete/m5/index.cnxml"] = `<document><name>Neap</name><content/></document>`
	archive := intaketest.New()
	assert.Contains(t, archive.Text(t, readCNXML(t, archive, files, intake.Options{}).Works[0].Body), "<p>Upgraded</p>")
}

func TestAModulesFilesMayBeWorksOrArchivesThemselves(t *testing.T) {
	files := completeZip(`<para><link resource="a.xlsx">a</link><link resource="b.epub">b</link><link resource="c.csv">c</link></para>`)
	attached := []string{zipped(epubtest.Files{"xl/workbook.xml": "<a/>"}), string(small().Bytes()), sheet}
	for i, name := range []string{"a.xlsx", "b.epub", "c.csv"} {
		files["col7_1.1_complete/m5/"+name] = attached[i]
	}
	archive := intaketest.New()
	s := readCNXML(t, archive, files, intake.Options{})
	assert.Empty(t, s.Warnings)
	require.Len(t, s.Works[0].Resources, 4)
	for i, want := range attached {
		assert.Equal(t, want, archive.Text(t, s.Works[0].Resources[i].Blob))
	}
}

func TestWhatAModuleLosesIsAWarningWithItsPlace(t *testing.T) {
	files := completeZip(`<media alt=""><image src="../../../etc/passwd"/><audio src="gone.mp3"/></media><para><link document="m6"/><link target-id="gone"/>` +
		`<link url="javascript:alert(1)">x</link><script xmlns="http://www.w3.org/1999/xhtml">alert(2)</script></para>` + strings.Repeat("\n<blink/>", 12))
	files["col7_1.1_complete/m5/spare.png"], files["col7_1.1_complete/m6/index.cnxml"] = epubtest.PNG(1), "not read"
	archive := intaketest.New()
	s := readCNXML(t, archive, files, intake.Options{})
	assert.NotRegexp(t, "alert|<audio", archive.Text(t, s.Works[0].Body))
	all := strings.Join(s.Warnings, "\n")
	for _, want := range []string{
		`m5/index.cnxml, line 2: "../../../etc/passwd" leads to nothing`, `m5/index.cnxml, line 2: "m6" leads to nothing`,
		`m5/index.cnxml, line 2: "#gone" leads to the top of its page`, `m5/index.cnxml, line 3: <blink> is no element`, `line 12; and 2 more`,
		"m5/spare.png: no page refers to the file", "m6/index.cnxml: no collection lists the module",
	} {
		assert.Contains(t, all, want)
	}
}

func TestABrokenRepositoryIsRefusedWithEachPlace(t *testing.T) {
	const moon, neap = "modules/m31/index.cnxml", "modules/m32/index.cnxml"
	for causes, spoil := range map[string]func(epubtest.Files){
		"collections/tides.collection.xml, line 2: the upload has no m31/index.cnxml|" + neap + ": line 1": func(f epubtest.Files) {
			delete(f, moon)
			f[neap] = "<document><title>"
		},
		"books.xml, line 3: ../collections/waves.collection.xml is not in the upload": func(f epubtest.Files) { delete(f, "collections/waves.collection.xml") },
		moon + " and " + neap + " both have the uuid":                                 func(f epubtest.Files) { f[neap] = f[moon] },
		neap + `: "42" is not a uuid`:                                                 func(f epubtest.Files) { f[neap] = epubtest.Module("T", "<md:uuid>42</md:uuid>", "") },
		"is a CNXML module, but no collection.xml lists it": func(f epubtest.Files) {
			clear(f)
			f[moon], f["figure.pdf"] = epubtest.Module("T", "", ""), pdf
		},
	} {
		archive, files := intaketest.New(), epubtest.Repository()
		spoil(files)
		_, err := tryCNXML(t, archive, files, intake.Options{})
		for cause := range strings.SplitSeq(causes, "|") {
			assert.ErrorContains(t, err, cause)
		}
		assert.Equal(t, fault.Invalid, fault.KindOf(err), causes)
		assert.Zero(t, archive.Puts.Load())
	}
}

func TestAModuleCannotTakeSomeoneElsesUUID(t *testing.T) {
	archive := intaketest.New()
	archive.Claimed[uuid.MustParse(epubtest.NeapID)] = intake.Claim{}
	s, err := tryCNXML(t, archive, epubtest.Repository(), intake.Options{})
	require.NoError(t, err)
	require.Len(t, s.Problems, 1)
	assert.Equal(t, []string{"NotAllowed", "modules/m32/index.cnxml"}, []string{s.Problems[0].Type, s.Problems[0].File})
}

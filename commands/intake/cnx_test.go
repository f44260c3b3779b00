package intake_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/epubtest"
)

const (
	bookID = "b0000000-0000-4000-8000-000000000000"
	oneID  = "10000000-0000-4000-8000-000000000000"
	twoID  = "20000000-0000-4000-8000-000000000000"
)

func cnxBook() epubtest.CNX {
	return epubtest.CNX{
		Publisher: "ada", Metadata: epubtest.Metadata{ID: bookID},
		Contents: []epubtest.Node{
			epubtest.Page(oneID, "One", `<img src="../resources/a.png"/>`),
			epubtest.Chapter("Part", epubtest.Page(twoID, "Two", "<p>Second</p>")),
		},
		Files: epubtest.Files{"a.png": epubtest.PNG(1), "unused.png": epubtest.PNG(2)},
	}
}

func loose(body string) []byte {
	return epubtest.CNX{Publisher: "ada", Loose: true, Contents: []epubtest.Node{epubtest.Page("", "Loose", body)}}.Bytes()
}

func TestOnlyTheFirstFailureOfAWorkIsReported(t *testing.T) {
	book, archive := cnxBook(), intaketest.New()
	archive.NoAccount = []string{"nobody"}
	m := &book.Contents[0].Metadata
	*m = epubtest.Metadata{
		License: epubtest.Omit, Authors: []string{}, Editors: []string{"nobody"}, Summary: epubtest.Omit,
		DerivedFrom: twoID, Subjects: []string{"Arts", "Cooking"},
	}
	for _, step := range []struct {
		code  int
		field string
		value any
		mend  func()
	}{
		{10, "value", nil, func() { m.License = "http://creativecommons.org/licenses/by/3.0/" }},
		{10, "value", "http://creativecommons.org/licenses/by/3.0/", func() { m.License = "" }},
		{9, "key", "authors", func() { m.Authors = nil }},
		{11, "key", "editors", func() { m.Editors = nil }},
		{9, "key", "title", func() { m.Title = "One" }},
		{9, "key", "summary", func() { m.Summary = "" }},
		{12, "key", "derived_from_uri", func() { m.DerivedFrom = "" }},
		{12, "value", []string{"Cooking"}, func() { m.Subjects = nil }},
	} {
		got := problems(t, archive, book.Bytes(), intake.Options{})
		require.Len(t, got, 1)
		assert.Equal(t, step.code, got[0].Code)
		assert.Equal(t, step.value, got[0].Fields[step.field])
		assert.Equal(t, "contents/1.xhtml", got[0].File)
		step.mend()
	}
	archive.Publish(t, book.Bytes(), intake.Options{})
}

func TestReferencesPointersAndSizesComeLast(t *testing.T) {
	book, archive := cnxBook(), intaketest.New()
	book.License, archive.Limits.Resource = "none", 10
	book.Contents = append(book.Contents, epubtest.Pointer(uuid.NewString()+"@1", "Lost"), epubtest.Page("", "Three", `<p/><p><a href="x">x</a></p>`))
	got := problems(t, archive, book.Bytes(), intake.Options{})
	assert.Equal(t, []int{10, 20, 21, 22}, codes(t, archive, book.Bytes(), intake.Options{}))
	assert.Equal(t, map[string]any{"xpath": "/html/body/p[2]/a", "value": "x"}, got[1].Fields)
	assert.Equal(t, "a.png", got[3].Fields["filename"])
}

func TestClaims(t *testing.T) {
	for code, claims := range map[int][]intake.Claim{
		8:  {{}, {MayPublish: true, Withdrawn: true}, {MayPublish: true, Kind: content.Book}},
		10: {{MayPublish: true, LicenseURL: "http://creativecommons.org/licenses/by-nc-sa/4.0/"}},
		12: {{MayPublish: true, Kind: content.Page, Access: access.Restricted}},
	} {
		for _, claim := range claims {
			archive := intaketest.New()
			archive.Claimed[uuid.MustParse(oneID)] = claim
			assert.Equal(t, []int{code}, codes(t, archive, cnxBook().Bytes(), intake.Options{Access: access.Open}))
		}
	}
}

func TestAnUnknownPublisher(t *testing.T) {
	archive := intaketest.New()
	archive.NoAccount = []string{"ghost"}
	assert.Equal(t, []int{11}, codes(t, archive, small().Bytes(), intake.Options{Publisher: "ghost"}))
}

func TestLinksInTheCNXFormat(t *testing.T) {
	book, archive := cnxBook(), intaketest.New()
	book.Contents[0].Body += `<a href="2.xhtml#x">a</a><a href="/contents/` + twoID + `@draft#y">b</a><a href="mailto:a@example.org">c</a>` +
		`<svg viewBox="0 0 1 1"/><script src="gone.js"/>`
	s := archive.Publish(t, book.Bytes(), intake.Options{})
	require.Len(t, s.Works[0].Resources, 1)
	image, body := s.Works[0].Resources[0], archive.Text(t, s.Works[0].Body)
	for _, want := range []string{twoID + `#x"`, twoID + `#y"`, "mailto:", "viewBox", "/resources/" + image.SHA1, `lang="en"`, "<title>One</title>"} {
		assert.Contains(t, body, want)
	}
	assert.NotContains(t, body, "metadata")

	borrower := loose(`<img src="/resources/` + image.SHA1 + `"/><a href="/contents/` + twoID + `@1#z">a</a>`)
	page := archive.Publish(t, borrower, intake.Options{}).Works[0]
	assert.True(t, page.Resources[0].Borrowed)
	assert.Contains(t, archive.Text(t, page.Body), twoID+"@1#z")
	archive.Unreadable = []string{image.SHA1, twoID}
	assert.Equal(t, []int{20, 20}, codes(t, archive, borrower, intake.Options{}))
}

func TestPointersAndAccess(t *testing.T) {
	archive := intaketest.New()
	restricted := intake.Options{Access: access.Restricted}
	archive.Publish(t, cnxBook().Bytes(), restricted)
	assert.Equal(t, access.Restricted, archive.Publish(t, cnxBook().Bytes(), intake.Options{}).Access)

	pointing := func(target string) []byte {
		return epubtest.CNX{
			Publisher: "ada", Metadata: epubtest.Metadata{DerivedFrom: bookID}, Contents: []epubtest.Node{epubtest.Pointer(target, "P")},
		}.Bytes()
	}
	book := intaketest.Book(archive.Publish(t, pointing(oneID), restricted))
	assert.Equal(t, oneID+"@2", book.Contents[0].Ident().String())
	assert.Equal(t, bookID+"@2.1", book.Metadata.Parent.Ident.String())

	assert.Equal(t, []int{21}, codes(t, archive, pointing(oneID+"@1"), intake.Options{}))
	assert.Equal(t, map[string]any{"ident_hash": bookID, "exists": true, "is_document": false}, problems(t, archive, pointing(bookID), restricted)[0].Fields)
	archive.Unreadable = []string{oneID}
	assert.Equal(t, false, problems(t, archive, pointing(oneID), restricted)[0].Fields["exists"])
}

func TestMetadataAsAuthorsWriteIt(t *testing.T) {
	book := cnxBook()
	book.Authors, book.BookFiles = []string{"ten", "two"}, epubtest.Files{"r.css": "a{b:url(c)}", "cover.png": epubtest.PNG(3)}
	book.Extra = `<meta refines="#author-ten" property="display-seq" content="10"/><meta refines="#author-two" property="display-seq" content="2"/>`
	book.Contents[0].Body += `<span data-type="subject">Not metadata</span>`
	files := book.Unpacked().
		Replace("contents/1.xhtml", `title">One`, `title">On <i>one</i> &amp; all`).
		Replace("contents/book.xhtml", ">r.css<", ">ruleset.css<").
		Replace("contents/book.xhtml", "</ol></nav>", `<li><a href="../contents/1.xhtml#top">A<b>gain</b></a></li></ol></nav>`)
	archive := intaketest.New()
	s := archive.Publish(t, files.Zip(), intake.Options{Recipe: "textbook", Message: "Mine"})
	require.Len(t, s.Works, 3)
	got := intaketest.Book(s)
	assert.Equal(t, "One | Part[Two] | A<b>gain</b>", outline(s))
	assert.Equal(t, "On one & all", s.Works[0].Metadata.Title)
	assert.Equal(t, "two", got.Metadata.Credits[content.Author][0].User)
	assert.Equal(t, []string{"textbook", "Mine", "2020"}, []string{got.Metadata.PrintStyle, s.Message, got.Metadata.Created.Format("2006")})
	recipe, _ := got.File("ruleset.css")
	assert.Equal(t, "a{b:url(c)}", archive.Text(t, recipe.Blob))
	assert.Equal(t, got.Resources[0].SHA1, got.Cover)
}

func TestFilesOfOneNameInTwoFolders(t *testing.T) {
	book := cnxBook()
	book.Files["b/a.png"] = epubtest.PNG(9)
	book.Contents[0].Body += `<img src="../resources/b/a.png"/>`
	assert.Len(t, intaketest.New().Publish(t, book.Bytes(), intake.Options{}).Works[0].Resources, 2)
}

func TestSeveralPackagesAreOnePublication(t *testing.T) {
	files := cnxBook().Unpacked().Replace("META-INF/container.xml", "</rootfiles>", `<rootfile full-path="b/book.opf"/></rootfiles>`)
	for name, content := range (epubtest.CNX{Publisher: "bob", Contents: []epubtest.Node{epubtest.Pointer(oneID, "Shared")}}).Unpacked() {
		files["b/"+name] = content
	}
	s := intaketest.New().Publish(t, files.Zip(), intake.Options{})
	require.Len(t, s.Works, 4)
	assert.Equal(t, "ada", s.Publisher.User)
	assert.Equal(t, oneID, intaketest.Book(s).Contents[0].Ident().String())
}

func TestMalformedCNXUploads(t *testing.T) {
	for cause, edit := range map[string][3]string{
		"no dc:creator":           {"book.opf", ">ada<", "><"},
		"no publicationMessage":   {"book.opf", "A message", ""},
		"one nav item, and has 0": {"book.opf", `properties="nav"`, ""},
		"gone.png is missing":     {"book.opf", "unused.png", "gone.png"},
		"no page in the manifest": {"contents/book.xhtml", "2.xhtml", "9.xhtml"},
		"1.xhtml has no title":    {"contents/1.xhtml", "document-title", "x"},
		"does not end in a uuid":  {"contents/1.xhtml", oneID, "m10000"},
		"both have the id":        {"contents/2.xhtml", twoID, strings.ToUpper(oneID)},
	} {
		refused(t, intaketest.New(), cnxBook().Unpacked().Replace(edit[0], edit[1], edit[2]).Zip(), fault.Invalid, "Format not recognized.", cause)
	}
}

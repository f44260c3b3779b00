package books_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

const shareAlike = "http://creativecommons.org/licenses/by-nc-sa/4.0/"

func fileInExport(t *testing.T, export servertest.Reply, name string) string {
	t.Helper()
	files, err := zip.NewReader(strings.NewReader(export.Is(200).Body), int64(len(export.Body)))
	require.NoError(t, err)
	text, err := fs.ReadFile(files, name)
	require.NoError(t, err)
	return string(text)
}

func TestAPageIsReusedOnlyAsItsLicenceAllows(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, cy := s.Vetted("ada", "g:publishers"), s.Vetted("cy")
	page, book := uuid.NewString(), uuid.NewString()
	publishPage := func(license string) {
		neap := epubtest.Page(page, "Neap", "<p>A weak tide.</p>")
		neap.License = license
		ada.AcceptAll(ada.Submit(epubtest.CNX{Publisher: "ada", Loose: true, Contents: []epubtest.Node{neap}}.Bytes())).Field("state", "Done/Success")
	}
	compile := func(id, license string, node epubtest.Node) servertest.Reply {
		m := epubtest.Metadata{ID: id, Title: "Anthology", License: license, PrintStyle: "textbook"}
		return cy.Submit(epubtest.CNX{Publisher: "cy", Metadata: m, Contents: []epubtest.Node{epubtest.Chapter("Sea", node)}}.Bytes())
	}
	publishPage("")
	cy.AcceptAll(compile(book, "", epubtest.Pointer(page, "Neap"))).Field("state", "Done/Success")
	s.Idle()
	s.Browser().Follow("/contents/" + book + ":" + page).Has("This page is by <bdi>ada</bdi>")
	require.Contains(t, fileInExport(t, s.Get("/exports/"+book+"@1.1.zip"), "pages/0001.html"), "By <bdi>ada</bdi>")
	require.Contains(t, fileInExport(t, s.Get("/exports/"+page+"@1.epub"), "EPUB/pressmark-credits.xhtml"), "By <bdi>ada</bdi>")

	ada.Post("/contents/"+page+"/licensors", servertest.Object{"license_url": shareAlike, "licensors": []any{}}).Is(202)
	publishPage(shareAlike)
	s.Idle()
	s.Follow("/contents/"+book+".json").Field("version", "1.1")

	retold := epubtest.Page("", "Retold", "<p>A feeble tide.</p>")
	retold.DerivedFrom = page
	for node, kind := range map[*epubtest.Node]string{new(epubtest.Pointer(page, "Neap")): "book", &retold: "page"} {
		refused := compile("", "", *node).Field("state", "Failed/Error")
		require.Contains(t, refused.Str("messages.0.message"), fmt.Sprintf("The page “Neap” (%s@2) is under “Creative Commons Attribution-NonCommercial-ShareAlike License 4.0”, "+
			"which allows reuse only under the same licence, and your %s is under “Creative Commons Attribution License 4.0”. Give your %[2]s that licence", page, kind))
	}
	cy.AcceptAll(compile("", shareAlike, epubtest.Pointer(page, "Neap"))).Field("state", "Done/Success")
	cy.AcceptAll(compile("", "", epubtest.Pointer(page+"@1", "Neap"))).Field("state", "Done/Success")

	ada.Post("/contents/"+page+"/permissions", []servertest.Object{{"uid": "cy", "permission": "publish"}}).Is(202)
	cy.AcceptAll(compile("", "", epubtest.Pointer(page, "Neap"))).Field("state", "Done/Success")
}

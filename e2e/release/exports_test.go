package release_test

import (
	"archive/zip"
	"io/fs"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestStoredExportsAreMadeAgainWithEachPagesCredit(t *testing.T) {
	t.Parallel()
	old, now, at := release(t), today(t), inPostgres(t)
	s, page, book := old.serve(t, at), uuid.NewString(), uuid.NewString()
	for _, upload := range []epubtest.CNX{
		{Publisher: "ada", Loose: true, Contents: []epubtest.Node{epubtest.Page(page, "Neap", "<p>A weak tide.</p>")}},
		{Publisher: "cy", Metadata: epubtest.Metadata{ID: book}, Contents: []epubtest.Node{epubtest.Pointer(page, "Neap")}},
	} {
		user := s.Vetted(upload.Publisher)
		user.AcceptAll(user.Submit(upload.Bytes()))
	}
	index := func(s *servertest.Server) string {
		s.Idle()
		export := s.Get("/exports/" + book + "@1.1.zip").Is(200).Body
		files, err := zip.NewReader(strings.NewReader(export), int64(len(export)))
		require.NoError(t, err)
		text, err := fs.ReadFile(files, "index.html")
		require.NoError(t, err)
		return string(text)
	}
	require.NotContains(t, index(s), ">ada<")
	s.Stop()
	require.Contains(t, index(now.serve(t, at)), ">ada<")
}

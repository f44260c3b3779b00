package manual_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

// Real files have the gaps, repeats and faults that the samples lack.
func TestRepliesAboutRealFilesFitTheDescription(t *testing.T) {
	t.Parallel()
	folder := corpus.Path(t)
	s := servertest.Start(t)
	validated(t, s)
	each := func(pattern string, visit func(name, content string)) {
		paths, _ := filepath.Glob(filepath.Join(folder, pattern))
		require.NotEmpty(t, paths, pattern)
		for _, path := range paths {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			visit(filepath.Base(path), string(content))
		}
	}

	each("periodicals/tei/*/*.xml", func(name, content string) {
		id := filepath.Base(s.Admin.Send(name, content).Str("paths.0"))
		read(s.Client, "/springs/issues/"+id, "/springs/constituents/"+id, "/springs/contributors/"+id, "/springs/magazines")
		for _, base := range []string{"/iiif/", "/iiif/3/"} {
			if s.Get(base+"collection/"+id).Status != 200 {
				read(s.Client, base+"manifest/"+id, base+id+"/search?q=de")
			}
		}
	})
	each("books/cnx-*.epub", func(_, content string) {
		if reply := s.Admin.Submit([]byte(content)); reply.Status == 200 {
			read(s.Admin, "/publications/"+reply.Str("publication"))
		}
	})
	each("books/childrens-literature.epub", func(name, content string) {
		book := s.Admin.Send(name, content).Str("books.0")
		read(s.Client, "/contents/"+book, "/extras/"+book, "/diffs/"+book, "/search?q=children")
	})
	each("dictionaries/freedict/san-deu.tei", func(name, content string) { s.Admin.Send(name, content).Is(200) })
	read(s.Client, "/springs/contributions?byline=Tzara", "/v1/headwords", "/dictionaries", "/dictionaries?q=a*",
		"/api/repo_items", "/opds/v2", "/find?q=de&limit=100", "/changes")
}

package intake_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/testkit/corpus"
)

func corpusFile(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(corpus.Path(t, "books", name+".epub"))
	require.NoError(t, err)
	return data
}

func TestRealBooks(t *testing.T) {
	for _, want := range []struct {
		name, title, language, license string
		pages                          int
		word                           string
		at                             int
		pageTitle                      string
	}{
		{"alice-epub2", "Alice's Adventures", "en", "public-domain", 14, "Canterbury", 5, "CHAPTER III"},
		{"childrens-literature", "Children's Literature", "en", "public-domain", 3, "Daffydowndilly", 3, "SECTION IV"},
		{"linear-algebra-mathml", "A First Course", "en", "gfdl", 94, "echelonize", 48, "Section SAGE"},
		{"regime-arabic-rtl", "Le Vrai Régime", "ar", "by-sa", 3, "الأفلاتوكسين", 3, "Commencer"},
		{"kusamakura-japanese", "草枕", "ja-jp", "cc0", 16, "スウィンバーン", 9, "七"},
		{"voyage-of-life-images", "Thomas Cole", "en-US", "by-sa", 10, "shimmering", 4, "Youth"},
		{"moby-dick", "Moby Dick", "en-US", "cc0", 145, "Caramba", 49, "XLIII: Hark!"},
	} {
		t.Run(want.name, func(t *testing.T) {
			archive := intaketest.New()
			s := archive.Publish(t, corpusFile(t, want.name), intake.Options{})
			book := intaketest.Book(s)
			assert.Len(t, s.Warnings, map[string]int{"kusamakura-japanese": 2}[want.name], "one for each missing narration")
			assert.Contains(t, book.Metadata.Title, want.title)
			assert.Equal(t, want.language, book.Metadata.Language)
			assert.Equal(t, want.license, book.Metadata.License.Code)
			leaves := slices.Collect(content.Leaves(book.Contents))
			require.Len(t, leaves, want.pages)
			for i, leaf := range leaves {
				require.Equal(t, s.Works[i].UUID, leaf.UUID)
				text, err := markup.PageText([]byte(archive.Text(t, s.Works[i].Body)))
				require.NoError(t, err)
				assert.Equal(t, i+1 == want.at, strings.Contains(text, want.word), "page %d", i+1)
			}
			assert.Contains(t, s.Works[want.at-1].Metadata.Title, want.pageTitle)
			assert.Equal(t, s.Works, archive.Publish(t, corpusFile(t, want.name), intake.Options{}).Works)
		})
	}
}

func TestSamplesThatPublish(t *testing.T) {
	archive := intaketest.New()
	s := archive.Publish(t, corpusFile(t, "cnx-new-book"), intake.Options{})
	assert.Equal(t, "Part One[Chapter One[Document One]]", outline(s))
	assert.Equal(t, "públishing this book", s.Message)
	assert.Equal(t, []string{"charrose", "frahablar", "impicky", "marknewlyn", "ream", "rings", "sarblyth"}, s.Works[0].Metadata.Users())
	assert.NotContains(t, s.Works[1].Metadata.Users(), "sarblyth")
	assert.Contains(t, archive.Text(t, s.Works[0].Body), `src="/resources/8d539366a39af1715bdf4154d0907d4a5360ba29"`)

	s = archive.Publish(t, corpusFile(t, "cnx-fixed-ids"), intake.Options{})
	assert.Equal(t, "11e2e631-73b5-44da-acae-e97defd9673b", s.Works[0].UUID.String())
	assert.Equal(t, "d5dbbd8e-d137-4f89-9d0a-3ac8db53d8ee", s.Works[1].UUID.String())
	for _, id := range s.UUIDs() {
		archive.Claimed[id] = intake.Claim{}
	}
	assert.Equal(t, []int{8, 8}, codes(t, archive, corpusFile(t, "cnx-fixed-ids"), intake.Options{}))

	assert.Equal(t, "happy", archive.Publish(t, corpusFile(t, "cnx-spam"), intake.Options{}).Publisher.User)
}

func TestSamplesThatSharePages(t *testing.T) {
	archive := intaketest.New()
	assert.Equal(t, []int{12, 21, 21}, codes(t, archive, corpusFile(t, "cnx-shared-2-book-b"), intake.Options{}))
	a := archive.Publish(t, corpusFile(t, "cnx-shared-1-book-a"), intake.Options{})
	require.Len(t, a.Works, 5)

	b := archive.Publish(t, corpusFile(t, "cnx-shared-2-book-b"), intake.Options{})
	require.Len(t, b.Works, 1)
	assert.Equal(t, "D One | D Two", outline(b))
	assert.Equal(t, archive.Head(a.Works[1].UUID).Ident(), b.Works[0].Contents[0].Ident())
	assert.Equal(t, archive.Head(a.Works[4].UUID).Ident(), b.Works[0].Metadata.Parent.Ident)

	loose := archive.Publish(t, corpusFile(t, "cnx-shared-3-loose-page"), intake.Options{})
	assert.Equal(t, a.UUIDs()[1:2], loose.UUIDs())
	assert.Contains(t, archive.Text(t, loose.Works[0].Body), "/contents/"+a.Works[0].UUID.String()+"@1")
}

func TestSamplesThatAreRefused(t *testing.T) {
	for name, want := range map[string][]int{
		"licence-role": {11, 10}, "subject": {12, 12}, "loose-pages": {11, 11}, "foreign-roles": {11, 11},
	} {
		assert.Equal(t, want, codes(t, intaketest.New(), corpusFile(t, "cnx-refused-"+name), intake.Options{}), name)
	}
	refused(t, intaketest.New(), corpusFile(t, "cnx-refused-missing-opf"), fault.Invalid, "Format not recognized.", "@1.6.opf is missing")
	refused(t, intaketest.New(), corpusFile(t, "cnx-refused-no-package"), fault.Invalid, "Format not recognized.", "no rootfile")
}

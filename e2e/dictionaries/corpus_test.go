package dictionaries_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
	"pressmark/internal/text/translit"
)

// publishReal sends the files that match, with no field but what is given.
func publishReal(t testing.TB, c servertest.Client, patterns ...string) {
	var files []servertest.File
	for _, pattern := range patterns {
		paths, err := filepath.Glob(corpus.Path(t, "dictionaries", pattern))
		require.NoError(t, err)
		for _, path := range paths {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			files = append(files, servertest.File{Field: "file", Name: filepath.Base(path), Content: content})
		}
	}
	c.Upload(files).Is(200).Field("state", "Done/Success").Field("warnings", []any{})
}

func inSLP1(words []string) string {
	keys := make([]string, len(words))
	for i, word := range words {
		keys[i] = strings.ReplaceAll(translit.Read(word, translit.ISO, translit.Sanskrit).Letters(), "'", "")
	}
	return strings.Join(keys, " ")
}

var allowedTag = regexp.MustCompile(`</?(div|p|span|i|b|em|strong|sup|sub)( class="\w+")?>|<br/>`)

func TestRealDictionaries(t *testing.T) {
	t.Parallel()
	corpus.Path(t)
	s := servertest.Start(t, "--write-wait", "3m")
	for _, want := range []struct {
		siglum, files, title          string
		headwords, articles, homonyms int
		globs                         [5]int
	}{
		{"ccs", "cdsl/ccs*", "Cappeller", 30010, 30010, 1796, [5]int{22, 106, 23, 5, 866}},
		{"lan", "cdsl/lan*", "Lanman", 4944, 4944, 209, [5]int{5, 25, 5, 2, 468}},
		{"pwkvn", "cdsl/pwkvn.txt.gz", "pwkvn", 24976, 22611, 916, [5]int{106, 56, 81, 2, 459}},
		{"vei", "cdsl/vei*", "Vedic Index", 3834, 3834, 0, [5]int{3, 19, 1, 1, 68}},
		{"mw", "mw-tei/*", "Monier-Williams Sanskrit-English Dictionary", 32108, 10000, 1236, [5]int{240, 75, 231, 5, 479}},
	} {
		t.Run(want.siglum, func(t *testing.T) {
			publishReal(t, s.Admin.In(t), want.files)
			b := open(s.In(t), want.siglum)
			b.Get(b.base + "v1").Has(want.title)
			texts := b.all("v1/headwords?", "text")
			require.Len(t, texts, want.headwords)
			require.Len(t, slices.DeleteFunc(texts, func(text string) bool { return !strings.HasPrefix(text, "<sup>") }), want.homonyms)
			articles := b.all("v1/articles?", "articles_url")
			require.Len(t, articles, want.articles)
			for i, glob := range []string{"agni*", "*pati", "a*tva", "a?ga", "???"} {
				require.Equal(t, want.globs[i], len(b.find("slp1", glob)), glob)
			}
			for i := 0; i < len(articles); i += len(articles) / 40 {
				rest := allowedTag.ReplaceAllString(b.Get(b.base+articles[i]+"/formats").Str("0.text"), "")
				require.NotRegexp(t, `<|\{[#%@]|[#%@]\}|\[Page`, rest, articles[i])
			}
		})
	}
	ccs, lan, mw := open(s.Client, "ccs"), open(s.Client, "lan"), open(s.Client, "mw")
	for _, c := range []struct {
		in          book
		query, want string
	}{
		{ccs, "k?la", "kala kAla kAla kila kIla kula kUla kola kOla"}, {ccs, "kala", "kala"}, {ccs, "Kala", "Kala Kala"},
		{ccs, "saNkara", "saMkara"}, {ccs, "prauga", "prauga"}, {ccs, "prOga", ""}, {ccs, "siva", "Siva"}, {ccs, "krsna", "kfzRa"}, {mw, "a", "a a a a a a"},
	} {
		require.Equal(t, c.want, inSLP1(c.in.find("slp1", c.query)), c.query)
	}
	require.Equal(t, "v1/headwords/25730", ccs.first("slp1", "saNkara", "headwords_url"))
	require.Equal(t, "v1/headwords/15083", ccs.first("hk", "prauga", "headwords_url"))
	require.Len(t, mw.find("slp1", "ahiMs*"), 8)
	require.Regexp(t, `^(\S+ ){5}AhiMsAyana$`, inSLP1(mw.find("slp1", "ahimsa*")))
	require.Regexp(t, `^a a aMSa aMSakalpanA .* hvArya hvAla$`, inSLP1(ccs.find("slp1", "*")))
	require.Len(t, mw.all("v1/articles/lemma-agni/headwords?", "text"), 1+279)
	require.Equal(t, "agfhapati agfhapatika", inSLP1(open(s.Client, "pwkvn").all("v1/articles/115/headwords?", "normalized_text")))
	require.Len(t, lan.all("v1/headwords?fulltext=elephant", "text"), 10)
	require.Len(t, lan.all("v1/headwords?fulltext=lotus", "text"), 7)
	require.Len(t, ccs.all("v1/headwords?fulltext=Elefant", "text"), 30)
	for _, c := range []struct {
		in       book
		id, want string
	}{
		{ccs, "2447", "ahArya ahi ahiMsA ahiganDa ahita"}, {ccs, "10142", "dustaraRa dusTa duHsaha duHsADya duHsTa"},
		{ccs, "4792", "kArzya kAla kAla kAlaka kAlakaYja"}, {lan, "553", "ahAryatva ahi ahiMsA ahigopA ahivat"},
		{mw, "lemma-ahiMsA", "ahiMsaka ahiMsat ahiMsA ahiMsAna ahiMsAnirata"},
	} {
		require.Equal(t, c.want, inSLP1(s.Get(c.in.base+"v1/headwords/"+c.id+"/context?limit=2").Is(200).Strs("data.#.normalized_text")))
	}

	publishReal(t, s.Admin, "lex0/*")
	publishReal(t, s.Admin, "freedict/san-deu.tei")
	s.Get("/dictionaries").Field("data.5.articles", 259).Field("data.5.headwords", 260).Field("data.6.articles", 105).Field("data.6.headwords", 106)
	require.Contains(t, open(s.Client, "san-deu").html("hk", "tithI"), "Mondtag")
}

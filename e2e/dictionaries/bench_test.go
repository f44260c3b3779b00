package dictionaries_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/servertest"
)

// words makes headwords of two to five syllables, in SLP1.
func words(count int) []string {
	random, list := rand.New(rand.NewPCG(3, 3)), make([]string, count)
	for i := range list {
		for range 2 + random.IntN(4) {
			list[i] += string("kgcjtdnpbmyrlvSsh"[random.IntN(17)]) + string("aaaAiIueo"[random.IntN(9)])
		}
	}
	return list
}

func publishWords(s *servertest.Server, siglum string, list []string) book {
	var text strings.Builder
	for i, word := range list {
		fmt.Fprintf(&text, "<L>%d<pc>1<k1>%s<k2>%[2]s\n{#%[2]s#}¦ a word\n<LEND>\n", i, word)
	}
	publish(s.Admin, siglum+".txt", text.String())
	s.Idle()
	b := open(s.Client, siglum)
	b.find("slp1", list[0])
	return b
}

// Lists are asked for ten results, which both sizes can fill.
func BenchmarkLookupsOnTenTimesTheHeadwords(b *testing.B) {
	s, list := servertest.Start(b), words(300_000)
	books := []book{publishWords(s, "small", list[:30_000]), publishWords(s, "large", list)}
	for name, path := range map[string]func(i int) string{
		"exact":   func(i int) string { return "?lang=x-slp1&limit=10&q=" + list[i] },
		"prefix":  func(i int) string { return "?lang=x-slp1&limit=10&q=" + list[i][:3] + "*" },
		"suffix":  func(i int) string { return "?lang=x-slp1&limit=10&q=*" + list[i][len(list[i])-3:] },
		"context": func(i int) string { return "/" + strconv.Itoa(i) + "/context?limit=10" },
	} {
		var took [2][]float64
		for i := range 4000 {
			took[i%2] = append(took[i%2], bench.Millis(func() { s.Get(books[i%2].base + "v1/headwords" + path(i/2)).Is(200) }))
		}
		bench.Report(b, bench.Row{
			Work: "Looking up among 300,000 headwords: " + name, Beside: "among 30,000",
			Ours: bench.Median(took[1]), Theirs: bench.Median(took[0]), Unit: "ms",
		})
	}
}

// Each address differs, so that no page comes from the cache. No word has five letters.
func BenchmarkAGlobOnTheSite(b *testing.B) {
	s, list := servertest.Start(b), words(200_000)
	books := map[bool]book{false: publishWords(s, "small", list[:20_000]), true: publishWords(s, "large", list)}
	for _, glob := range []string{"?????", "??????"} {
		bench.Tenfold(b, "The glob `"+glob+"` on the site, among 200,000 words", "among 20,000", 200, func(large bool, round int) {
			s.Browser().Get(fmt.Sprint(books[large].base, "?q=", url.QueryEscape(glob), "&round=", round)).Is(200)
		})
	}
}

func BenchmarkPrefixSearchBesidePgbench(b *testing.B) {
	s := servertest.Start(b)
	large := publishWords(s, "large", words(300_000))
	sql := func(args ...string) string {
		out, err := exec.Command(servertest.Program(b, args[0]), append(args[1:], s.Database)...).CombinedOutput()
		require.NoError(b, err, "%s", out)
		return string(out)
	}
	sql("psql", "-c", `CREATE TABLE bare AS SELECT id, article_id, word COLLATE "C", printed, homonym FROM dictionaries.headwords ORDER BY 3;
		CREATE INDEX ON bare (word); ANALYZE bare`)
	const query = `SELECT * FROM bare WHERE word >= 'kam' AND word < 'kan' ORDER BY word LIMIT 100`
	path := large.base + "v1/headwords?lang=x-slp1&q=kam*"
	s.Get(path).Field("data.#", 100)
	require.Contains(b, sql("psql", "-c", query), "(100 rows)")
	var ours, theirs float64
	for range 3 {
		ours += servertest.Rate(b, s.URL+path, "-c8")
		theirs += servertest.QueryRate(b, s.Database, "prepared", query)
	}
	bench.Report(b, bench.Row{
		Work: "Listing 100 headwords by prefix", Beside: "`pgbench` with a prepared query",
		Ours: ours / 3, Theirs: theirs / 3, Unit: "a second",
	})
}

func BenchmarkMemoryOfALargeTEIDictionary(b *testing.B) {
	path, list, random := filepath.Join(b.TempDir(), "large.tei"), words(300_000), rand.New(rand.NewPCG(4, 4))
	file, err := os.Create(path)
	require.NoError(b, err)
	out, size := bufio.NewWriter(file), 0
	fmt.Fprint(out, `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body>`)
	for i, word := range list {
		gloss := ""
		for range 36 {
			gloss += " " + list[random.IntN(1+random.IntN(100_000))]
		}
		n, _ := fmt.Fprintf(out, `<entry xml:id="e%d"><form><orth xml:lang="sa-Latn-x-SLP1">%s</orth></form><sense><gramGrp><gram>m.</gram></gramGrp>%s
			<w xml:lang="sa-Latn-x-SLP1">%s</w> <cit><bibl>RV. i, 1.</bibl></cit></sense></entry>`, i, word, gloss, list[random.IntN(len(list))])
		size += n
	}
	fmt.Fprint(out, `</body></text></TEI>`)
	require.NoError(b, out.Flush())
	require.NoError(b, file.Close())

	s := servertest.Start(b)
	_, stderr, err := servertest.Run(b, "publish", path, "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(b, err, stderr)
	s.Idle()
	require.NotEmpty(b, open(s.Client, "large").find("slp1", list[len(list)-1]))
	s.Get("/dictionaries/large/v1/headwords?limit=1&fulltext=rv&offset=299999").Field("data.#", 1)
	bench.Report(b, bench.Row{
		Work: "Publishing a TEI dictionary of 300,000 entries: peak memory", Beside: "the file's size",
		Ours: bench.MiB(s.PeakMemory()), Theirs: bench.MiB(int64(size)), Unit: "MiB",
	})
}

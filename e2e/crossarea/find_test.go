package crossarea_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/internal/format/sample"
)

func find(c client, q string, rest ...string) reply {
	return c.Get("/find?q=" + url.QueryEscape(q) + strings.Join(rest, "")).Is(200)
}

func TestFindingInTheSamples(t *testing.T) {
	s := start(t)
	publishSamples(t, s)
	s.Admin.Send("Motion in braille.brf", ",MO;N\r\n", "title", "Motion in Braille").Field("state", done)

	t.Run("the kinds are interleaved, and each address opens", func(t *testing.T) {
		c := s.In(t)
		require.Equal(t, []string{"book", "page", "article", "record", "item"}, find(c, "motion").Strs("items.#.kind")[:5])
		for _, word := range []string{"motion", "stick", "small"} {
			found := find(c, word, "&limit=100").Has("<mark>")
			for _, address := range found.Strs("items.#.url") {
				c.Get(address).Is(200)
				c.Browser().Follow(address).Is(200)
			}
		}
	})
	t.Run("pages of any size give the same list", func(t *testing.T) {
		c := s.In(t)
		all := find(c, "motion", "&limit=100").Field("next", nil)
		var paged []string
		for next := "/find?q=motion&limit=3"; next != ""; {
			page := c.Get(next).Is(200).Field("total", len(all.Strs("items")))
			paged, next = append(paged, page.Strs("items.#.url")...), page.Str("next")
		}
		require.Equal(t, all.Strs("items.#.url"), paged)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(paged))), len(paged))
		find(c, "motion", "&kind=article").Field("total", 2).Field("items.#.title", []string{"karman", "gati"}).Field("facets", all.At("facets").Value())
		find(c, "motion", "&kind=Book,record").Field("items.#.kind", []string{"book", "record"})
		c.Get("/find?q=motion&kind=song").Is(400).Has("constituent")
	})
	t.Run("an exact title comes first", func(t *testing.T) {
		c := s.In(t)
		find(c, "acceleration").Field("items.0.title", "Acceleration").Field("items.1.kind", "book")
		find(c, "motion force and energy").Field("items.0.kind", "book").Field("items.1.kind", "record")
		find(c, "a type case").Field("items.0.title", "A Type Case")
	})
	t.Run("a headword is found in any script", func(t *testing.T) {
		c := s.In(t)
		want := find(c, "śaṅku").Field("items.#.title", []string{"śaṅku", "chāyā"}).Strs("items.#.url")
		for _, word := range []string{"शङ्कु", "zaGku", "SaNku"} {
			require.Equal(t, want, find(c, word).Strs("items.#.url"), word)
		}
		find(c, "sanku").Field("items.0.url", want[0])
		find(c, "संयोग").Field("items.0.url", find(c, "saṃyoga").Str("items.0.url"))
	})
	t.Run("a constituent is found by its text and its byline", func(t *testing.T) {
		c := s.In(t)
		find(c, "compositors").Field("items.#.title", []string{"Words from the Case"}).Has("<mark>compositor</mark>")
		find(c, "bindery imposition").Field("items.#.title", []string{"Folding a Sheet"})
		find(c, `"composing stick" nick`).Field("total", 1)
		find(c, `"stick composing" nick`).Field("total", 0)
	})
	t.Run("no query is an error", func(t *testing.T) {
		c := s.In(t)
		var many []string
		for i := range 200 {
			many = append(many, fmt.Sprintf("w%d", i))
		}
		for _, q := range []string{"", " ", "*", `"`, `""`, "the", "\x00", "\xff", "%_\\", "' OR 1=1 --", "a:b", "्", "་", "[", "製作", "\u0301",
			strings.Repeat("ai", 500), strings.Repeat("製", 1000), strings.Join(many, " ")} {
			find(c, q, "&offset=-1&limit=x")
		}
		find(c, "*").Field("total", 0)
		find(c, "motion", "&offset=2147483647").Field("items", []string{})
		c.Get("/find?q=" + strings.Repeat("a", 1001)).Is(400).Has("--max-query")
	})
	t.Run("a purge leaves nothing to find", func(t *testing.T) {
		withdraw(s, content.NamedID(content.Issue, sample.IssueID).String(), true)
		find(s.In(t), "compositor").Field("total", 0)
		s.RequireRebuildable()
	})
}

func TestFindShowsOnlyWhatTheCallerMaySee(t *testing.T) {
	s := start(t)
	patron := s.User("pat", "g:patrons")
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	s.Admin.Send("magazine.zip", magazine, "access", "restricted").Field("state", done)
	s.Admin.Send("words.csv", "headword,article\nakṣara,A kern.\n", "siglum", "w", "scheme", "iast", "access", "restricted").Field("state", done)
	publish(s.Admin, novel("closed", "Closed", "A kern."), "access", "restricted")
	s.User("newcomer").Submit(novel("pending", "Pending", "A kern.").Bytes()).Field("state", "Waiting for moderation")
	putTopic(s, "kern", "Hidden")

	find(s.Client, "kern").Field("total", 0).Field("facets.kind", []string{}).Sends("Cache-Control", "max-age=60, public")
	found := find(patron, "kern").Field("items.#.kind", []string{"book", "page", "constituent", "article"}).Sends("Cache-Control", noStore)
	for _, address := range found.Strs("items.#.url") {
		patron.Get(address).Is(200)
	}
	find(s.Admin, "kern").Field("items.0.kind", "record").Lacks("Pending")

	open := publish(s.Admin, novel("open", "Fish & <Chips>", "A quoin &lt;script&gt; &amp; more."))
	require.Contains(t, find(s.Client, "quoin").Str("items.0.snippet"), "<mark>quoin</mark> &lt;script&gt; &amp; more")
	withdraw(s, open, false)
	find(s.Admin, "quoin").Field("total", 0)
	find(s.Admin, "chips").Field("total", 0)
}

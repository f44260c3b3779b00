package quote

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFindIgnoresSpaceAndTakesTheBestSurroundings(t *testing.T) {
	const source = "A neap is weak.\nA spring\u00a0tide is not; a spring ti\u00adde is strong. 山路を登りながら"
	for q, want := range map[Quote]string{
		{Exact: "spring tide"}:                      "A neap is weak.\nA [spring\u00a0tide]",
		{Exact: "spring tide", Suffix: " is stron"}: "; a [spring ti\u00adde]",
		{Exact: " weak.A ", Prefix: "other words"}:  "is [weak.\nA]",
		{Exact: "を登り"}:                              "山路[を登り]",
	} {
		s, found := NewText(source).Find(q)
		require.True(t, found, q)
		assert.True(t, strings.HasSuffix(source[:s.Start]+"["+source[s.Start:s.End]+"]", want), "%v is at %v", q, s)
	}
	for _, absent := range []string{"", " \n", "Neap"} {
		_, found := NewText(source).Find(Quote{Exact: absent})
		assert.False(t, found, absent)
	}
}

// textOf gives a paragraph that is indented the number of its tabs as its id.
func textOf(page string) Text {
	return Paragraphs(func(yield func(string, string) bool) {
		for line := range strings.SplitSeq(page, "\n") {
			yield(line, strings.Repeat("i", strings.Count(line, "\t")))
		}
	})
}

// follow takes pages that are joined by "|", with one passage of the old ones in brackets, and brackets it in the new.
func follow(t *testing.T, old, next string) string {
	var lead Lead
	for i, page := range strings.Split(old, "|") {
		if start := strings.Index(page, "["); start >= 0 {
			text, span := textOf(strings.NewReplacer("[", "", "]", "").Replace(page)), Span{start, strings.Index(page, "]") - 1}
			lead = Lead{text.Quote(span), i, text.ID(span)}
		}
	}
	pages := strings.Split(next, "|")
	places, err := Follow([]Lead{lead}, len(pages), func(i int) (Text, error) { return textOf(pages[i]), nil })
	require.NoError(t, err)
	if p := places[0]; p.Found {
		page := pages[p.Text]
		require.Equal(t, page[p.Start:p.End], p.Exact)
		pages[p.Text] = page[:p.Start] + map[bool]string{false: "[", true: "[~"}[p.Changed] + p.Exact + "]" + page[p.End:]
	}
	return strings.Join(pages, "|")
}

func TestFollow(t *testing.T) {
	const (
		moon  = "The moon pulls the sea toward itself, and the earth turns beneath the bulge.\n"
		sun   = "When the sun stands in line with it, the range is greatest of the whole month.\n"
		bore  = "In a narrowing estuary the flood may arrive as a single breaking wave.\n"
		fresh = "This paragraph was written for the second edition, to please a reviewer.\n"
		task  = "Record the height of the water at each hour, and draw a graph of what you have found there.\n"
	)
	for name, c := range map[string][2]string{
		"paragraphs on both sides":      {moon + "[Tides]\n" + sun, moon + fresh + "[Tides]\n" + fresh + sun},
		"the second of two alike":       {moon + task + sun + "[" + task[:20] + "]" + task[20:] + bore, moon + task + sun + fresh + "[" + task[:20] + "]" + task[20:] + fresh + bore},
		"the last of many alike":        {task + task + task + "[Record]" + task[6:], fresh + task + task + task + "[Record]" + task[6:]},
		"moved to another page":         {moon + "So [Fredo] bats better.\n" + sun + "|" + bore, moon + sun + "Fredo is tall.|" + bore + "So [Fredo] bats better.\n"},
		"its page is gone":              {bore + "|[" + moon[:40] + "]" + moon[40:], bore + "[" + moon[:40] + "], they say."},
		"a label was numbered anew":     {moon + "See [the heights in Table 1.4 for June]." + sun, moon + "See [~the heights in Table 7 for June]." + sun},
		"its first word was changed":    {moon + "[Many ports publish their own tables].\n" + sun, moon + "[~Most ports publish their own tables].\n" + sun},
		"edited, and with a twin":       {moon + "[" + task + "]" + sun + "|" + task, moon + "[~Note" + task[6:len(task)-1] + "]\n" + sun + "|" + task},
		"deleted, and said elsewhere":   {moon + "Only [the sea] is deep enough.\n" + sun, moon + sun},
		"rewritten":                     {moon + "[Many ports publish their own tables].\n" + sun, moon + "Ask the harbour master for advice.\n" + sun},
		"a short answer, by its id":     {moon + "\t[4]\n" + sun + "|" + bore, moon + sun + "|\t\t4\n" + bore + "\t[4]\n"},
		"of twins, the one with its id": {task + "\tSo [Fredo] bats.\n" + sun + task + "\t\tSo Fredo bats.\n", "\tSo [Fredo] bats.\n" + task + "\t\tSo Fredo bats.\n" + sun[:30]},
		"deleted, and its twin stays":   {task + "\t[Class] time:\n" + sun + "|" + task + "\t\tClass time:\n" + sun, task + sun + "|" + task + "\t\tClass time:\n" + sun},
		"without spaces":                {"山路を登りながら、こう考えた。[智に働けば角が立つ]。情に棹させば流される。", "序。山路を登りながら、こう考えた。[~智に働くと角が立つ]。情に棹させば流される。"},
	} {
		assert.Equal(t, c[1], follow(t, c[0], strings.NewReplacer("[~", "", "[", "", "]", "").Replace(c[1])), name)
	}
}

func TestAnIntactQuoteLoadsOnlyItsOwnText(t *testing.T) {
	var loaded []int
	_, err := Follow([]Lead{{Quote: Quote{Exact: "neap", Prefix: "A "}, Text: 7}}, 1000, func(i int) (Text, error) {
		loaded = append(loaded, i)
		return NewText("A neap is weak."), nil
	})
	require.NoError(t, err)
	assert.Equal(t, []int{7}, loaded)
}

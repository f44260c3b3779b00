package fulltext_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/xmltest"
	"pressmark/internal/text/fulltext"
)

var bold = fulltext.Tag{Name: "b"}

func document(body string) []byte {
	return []byte(`<html xmlns="http://www.w3.org/1999/xhtml"><head><title>laser</title></head><body>` + body + `</body></html>`)
}

func TestWhatFindsWhat(t *testing.T) {
	for _, c := range []struct {
		language, body, query string
		want                  int
	}{
		{"en-GB", "Running tides", "run tide", 1},
		{"", "Running", "runs", 1},
		{"pl", "running", "run", 0},
		{"en", "cheval", "chevaux", 0},
		{"fre", "Les chevaux", "cheval", 1},
		{"fr", "l'homme multiplié", "homme multiplie", 1},
		{"fr", "multipliées", "multiplié", 1},
		{"fr", "un homme", "L’Homme", 1},
		{"en", "Ohm's law", "ohm law", 1},
		{"en", "Ohm", "Ohm’s", 1},
		{"en", "the T's", "t", 1},
		{"de", "Die Häuser der STRASSE", "haus der Straße", 1},
		{"pl", "szkół", "SZKOL", 1},
		{"da", "Smør", "smor", 1},
		{"tr", "İSTANBUL ışık", "istanbul isik", 1},
		{"el", "ΟΔΌΣ", "οδος", 1},
		{"ru", "ёлками", "елка", 1},
		{"en", "cafe\u0301 ﬁne ＷＩＤＥ", "café fine wide", 1},
		{"en", "hy\u00adphen", "hyphen", 1},
		{"ar", "الكِتَـــابُ", "الكتاب", 1},
		{"ar", "الكتاب", "كتاب", 1},
		{"ar", "أحمد ١٩٨٤", "احمد 1984", 1},
		{"he", "שָׁלוֹם", "שלום", 1},
		{"hi", "किताब", "कताब", 0},
		{"hi", "यह किताब है", "किताब", 1},
		{"zh", "如何製作表格", "製作", 1},
		{"zh", "如何製\n作表格", "製作", 1},
		{"zh", "如何製。作表格", "製作", 0},
		{"zh", "如何製。作表格", "製。作", 1},
		{"zh", "用Python寫", "python", 1},
		{"ja", "ガイドブック", "ｶﾞｲﾄﾞ", 1},
		{"ja", "かき", "がき", 0},
		{"ja", "ジョン・スミス", "ジョンスミス", 1},
		{"ja", "<ruby>山<rp>(</rp><rt>やま</rt><rp>)</rp></ruby><ruby><rb>路</rb><rt>みち</rt></ruby>を登り", "山路を", 1},
		{"ko", "도서관에서", "도서관", 1},
		{"ko", "\u1112\u1161\u11ab글", "한글", 1},
		{"th", "ฉันชอบอ่านหนังสือมาก", "หนังสือ", 1},
		{"bo", "སངས་རྒྱས་ཆོས་དང་།", "རྒྱས་ཆོས", 1},
		{"bo", "སངས་རྒྱས་ཆོས་དང་།", "སངས་ཆོས", 0},
		{"en", "<b>W</b>hale CO<sub>2</sub>", "whale co2", 1},
		{"en", "whale<a>12</a>", "whale", 1},
		{"en", "<p>sea</p><p>shore</p>", "seashore", 0},
		{"en", "<table><tr><td>sea</td><td>shore</td></tr></table>", "sea shore", 0},
		{"en", "sea<br/>shore, sea-shore", "sea shore", 2},
		{"en", `<style>laser</style><!--laser--><div data-type="metadata">laser</div>`, "laser", 0},
		{"en", "<p>not <b>well-formed</p>", "not well formed", 1},
		{"en", strings.Repeat("x", 5000) + "a", strings.Repeat("x", 5000) + "a", 1},
		{"en", strings.Repeat("x", 5000) + "a", strings.Repeat("x", 5000) + "b", 0},
	} {
		got := fulltext.NewMatcher(fulltext.Phrase(c.query)).Count(fulltext.PageText(document(c.body)), fulltext.LanguageOf(c.language))
		assert.Equal(t, c.want, got, "%.40q in %.40q", c.query, c.body)
	}
}

func TestMarksLeaveMarkupValid(t *testing.T) {
	const (
		math = `<math xmlns="http://www.w3.org/1998/Math/MathML"><mi>laser</mi></math>`
		svg  = `<svg xmlns="http://www.w3.org/2000/svg"><title>laser</title><text>laser</text></svg>`
	)
	for body, want := range map[string]string{
		`<p title="laser">Lasers &amp; laser ` + math + `laser</p>`: `<p title="laser"><b>Lasers</b> &amp; <b>laser</b> ` + math + `<b>laser</b></p>`,
		svg + `<style>laser{}</style><textarea>laser</textarea>`:    svg + `<style>laser{}</style><textarea>laser</textarea>`,
		`<p>a la<i>s</i>er beam</p>`:                                `<p>a <b>la</b><i><b>s</b></i><b>er</b> beam</p>`,
		`<p><ruby>山<rt>やま</rt></ruby>路を</p>`:                        `<p><ruby><b>山</b><rt>やま</rt></ruby><b>路</b>を</p>`,
	} {
		root, err := xmltree.Parse(document(body), xmltree.Limits{})
		require.NoError(t, err)
		fulltext.NewMatcher(fulltext.Words("the laser 山路")...).Mark(root, "en", bold)
		wanted, err := xmltree.Parse(document(want), xmltree.Limits{})
		require.NoError(t, err)
		assert.Empty(t, xmltest.Diff(wanted, root), body)
	}
}

func TestSnippets(t *testing.T) {
	filler := strings.Repeat("word ", 100)
	matcher := fulltext.NewMatcher(fulltext.Words("red tide 製作")...)
	for text, want := range map[string]string{
		"red " + filler + "a <red> tide " + filler: "a &lt;<b>red</b>&gt; <b>tide</b> word",
		"red\n" + filler: "<b>red</b> word",
		filler + "red":   "word <b>red</b>",
		filler:           "word word",
	} {
		snippet, found := matcher.Snippet(text, "en", 18, bold)
		assert.Equal(t, text != filler, found)
		assert.Contains(t, snippet, want)
		assert.InDelta(t, 18, len(strings.Fields(snippet)), 2, snippet)
	}
	for _, unbroken := range []string{"如何", "-", "x1"} {
		around := strings.Repeat(unbroken, 5000)
		snippet, _ := matcher.Snippet(around+"製作"+around, "", 18, bold)
		assert.Contains(t, snippet, "<b>製作</b>")
		assert.Less(t, len(snippet), 1000)
	}
}

func TestSnippetsShowWhereTheyAreCut(t *testing.T) {
	matcher := fulltext.NewMatcher(fulltext.Words("red")...)
	filler := " " + strings.Repeat("word ", 100)
	for text, want := range map[string]string{
		"\n a red tide \n":      `^a <b>red</b> tide$`,
		"red" + filler:          `^<b>red</b>( word)+ …$`,
		filler + "red":          `^… (word )+<b>red</b>$`,
		filler + "red" + filler: `^… (word )+<b>red</b>( word)+ …$`,
		"":                      `^$`,
	} {
		snippet, _ := matcher.Snippet(text, "en", 18, fulltext.Tag{Name: "b", Ellipsis: true})
		assert.Regexp(t, want, snippet)
		plain, _ := matcher.Snippet(text, "en", 18, bold)
		assert.NotContains(t, plain, "…")
	}
}

func TestMarkingAnyTextKeepsIt(t *testing.T) {
	parts := []string{" ", "\n", "'", "s", "l", "é", "\u0301", "\u00ad", "製", "。", "ﷺ", "ﾞ", "ʻ", "1", "&amp;", "<i>la</i>", "<br/>", "<p>ser</p>", "་"}
	random := rand.New(rand.NewPCG(3, 4))
	draw := func(n int) (text string) {
		for range n {
			text += parts[random.IntN(len(parts))]
		}
		return text
	}
	for range 3000 {
		page := document(draw(30))
		matcher := fulltext.NewMatcher(fulltext.Phrase(draw(1)), fulltext.Phrase(draw(2)))
		root, err := xmltree.Parse(page, xmltree.Limits{})
		require.NoError(t, err)
		matcher.Mark(root, "fr", bold)
		text := fulltext.PageText(page)
		require.Equal(t, text, fulltext.PageText(xmltree.Document(root)))
		snippet, _ := matcher.Snippet(text, "fr", 4, bold)
		require.True(t, utf8.ValidString(snippet))
		_, err = xmltree.ParseFragment(snippet)
		require.NoError(t, err)
	}
}

func TestQueries(t *testing.T) {
	for query, want := range map[string][]string{
		`the Tide tide`: {"tide"}, `moon "the red tide"`: {"moon", "the red tide"}, `„red tide“ ＂neap tide`: {"red tide", "neap tide"},
		`to be`: {"to be"}, `"" ?!`: nil,
	} {
		var got []string
		for _, pattern := range fulltext.Query(query) {
			var words []string
			for _, slot := range pattern.Slots {
				words = append(words, slot.Word)
			}
			got = append(got, strings.Join(words, " "))
		}
		assert.Equal(t, want, got, query)
	}
}

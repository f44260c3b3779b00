package dictionary_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/dictionary"
	"pressmark/internal/text/translit"
)

// given makes a lexicon with an article for each word. A word is also its headword's id.
func given(words string) *dictionary.Lexicon { return givenIn(translit.Sanskrit, words) }

func givenIn(language translit.Language, words string) *dictionary.Lexicon {
	var listings []dictionary.Listing
	for i, word := range strings.Fields(words) {
		listings = append(listings, dictionary.Listing{Headword: dictionary.Headword{ID: word, Word: word}, Article: int32(i)})
	}
	return dictionary.NewLexicon(language, listings)
}

func wordsOf(listings []*dictionary.Listing) string {
	words := make([]string, len(listings))
	for i, l := range listings {
		words[i] = l.Word
	}
	return strings.Join(words, " ")
}

func iso(text string) dictionary.Query { return dictionary.Query{Text: text, Scheme: translit.ISO} }

func TestSearch(t *testing.T) {
	for name, c := range map[string]struct {
		given string
		when  dictionary.Query
		then  string
	}{
		"words follow the Sanskrit alphabet":        {"ca kha ūha ka ā ga a", iso(""), "a ā ūha ka kha ga ca"},
		"an anusvāra sorts as its nasal":            {"saca saṁkaṭa sagara", iso("*"), "sagara saṁkaṭa saca"},
		"and is found by it":                        {"saṁkaṭa saṅga", iso("saṅkaṭa"), "saṁkaṭa"},
		"a word is matched whole":                   {"kara karaṇa", iso("kara"), "kara"},
		"hyphens do not count":                      {"dharma-cakra", iso("dharmacakra"), "dharma-cakra"},
		"a star stands for any letters":             {"gati karman dharman", iso("*man"), "karman dharman"},
		"a question mark for one, even an aspirate": {"kara khara krūra", iso("?ara"), "kara khara"},
		"a query may be in another script":          {"gati karman", dictionary.Query{Text: "गति", Scheme: translit.Deva}, "gati"},
		"the ŋ of older books is an anusvāra":       {"vaŋsa vasa", iso("vaṃsa"), "vaŋsa"},
		"also without diacritics":                   {"vaŋsa vasa", dictionary.Query{Text: "vamsa", Loose: true}, "vaŋsa"},
		"a typed consonant may yet get a vowel":     {"agni agra", dictionary.Query{Text: "अग्न", Scheme: translit.Deva, Prefix: true}, "agni"},
		"or become an aspirate":                     {"budha budbuda buka", dictionary.Query{Text: "bud", Scheme: translit.ISO, Prefix: true}, "budbuda budha"},
		"diacritics count":                          {"kala kāla", iso("kala"), "kala"},
		"unless the query is loose":                 {"kala kāla", dictionary.Query{Text: "Kala", Loose: true}, "kala kāla"},
		"a search can keep to some articles":        {"ka kha ga", dictionary.Query{Scheme: translit.ISO, Within: &[]int32{0, 2}}, "ka ga"},
		"which may be none":                         {"ka kha ga", dictionary.Query{Scheme: translit.ISO, Within: &[]int32{}}, ""},
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, c.then, wordsOf(given(c.given).Search(c.when, 10))) })
	}
}

func TestTheIndexesFindWhatAFullScanFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(letters string) (text string) {
		for range 1 + random.IntN(4) {
			text += string(letters[random.IntN(len(letters))])
		}
		return text
	}
	var words string
	for range 300 {
		words += word("akmt") + " "
	}
	lexicon := given(words)
	for range 300 {
		pattern, count := word("akmt*?"), 1+random.IntN(20)
		var want []*dictionary.Listing
		for _, listing := range lexicon.Search(iso("*"), 300) {
			if matches, _ := path.Match(pattern, listing.Word); matches && len(want) < count {
				want = append(want, listing)
			}
		}
		require.Equal(t, wordsOf(want), wordsOf(lexicon.Search(iso(pattern), count)), pattern)
	}
}

func TestHomonymsGoByTheirNumber(t *testing.T) {
	found := dictionary.NewLexicon(translit.Sanskrit, []dictionary.Listing{
		{Headword: dictionary.Headword{ID: "second", Word: "kara", Homonym: 2}}, {Headword: dictionary.Headword{ID: "first", Word: "kara", Homonym: 1}},
	}).Search(iso("kara"), 1)
	require.Len(t, found, 1)
	assert.Equal(t, "first", found[0].ID)
}

func TestAroundStopsAtTheEndsOfTheDictionary(t *testing.T) {
	lexicon := given("ga ka kha gha")
	around := lexicon.Around("ka", 2)
	require.Len(t, around, 3)
	assert.Equal(t, "ga", around[2].Word)
	assert.Nil(t, lexicon.Around("ca", 2))
}

func TestNear(t *testing.T) {
	for query, want := range map[string]string{
		"gtai": "gati:1", "gaxx": "", "karmun": "karman:1", "karxun": "karman:2", "kala": "kāla:0", "karn*": "karman:1", "": "",
	} {
		var got []string
		for _, s := range given("gati karman kāla").Near(iso(query)) {
			got = append(got, fmt.Sprint(s.Word, ":", s.Distance))
		}
		assert.Equal(t, want, strings.Join(got, " "), query)
	}
}

var entry = dictionary.Entry{
	ID: "1", Headwords: []dictionary.Headword{{ID: "h1", Word: "dharma-cakra"}}, HTML: "<div>The Wheel &amp; <b>saṁgha</b></div>",
}

func TestAnEntryIsFoundByItsGlossAndEachPartOfItsSanskrit(t *testing.T) {
	terms := entry.Terms(translit.Sanskrit)
	assert.Subset(t, terms, dictionary.WantedIn("WHEEL,", translit.ISO, translit.Sanskrit)[0].Typed)
	assert.NotContains(t, terms, "div")
	words := dictionary.WantedIn("धर्मचक्र चक्र सङ्घ", translit.Deva, translit.Sanskrit)
	require.Len(t, words, 3)
	for _, word := range words {
		assert.Contains(t, terms, word.Read[0], word.Typed)
	}
}

func TestOnlyTheSanskritOfAnArticleIsTransliterated(t *testing.T) {
	assert.Equal(t, "<div>The Wheel &amp; <b>संघ</b></div>", dictionary.InScheme(entry.HTML, translit.Deva, translit.Sanskrit))
}

func TestABodyKeepsItsEntriesAndReportsDamage(t *testing.T) {
	var body bytes.Buffer
	require.NoError(t, dictionary.WriteBody(&body, func(add func(dictionary.Entry) error) error { return add(entry) }))
	read := func(data []byte) (entries []dictionary.Entry, last error) {
		for e, err := range dictionary.Entries(bytes.NewReader(data)) {
			entries, last = append(entries, e), err
		}
		return entries, last
	}
	entries, err := read(body.Bytes())
	require.NoError(t, err)
	assert.Equal(t, []dictionary.Entry{entry}, entries)
	_, err = read(body.Bytes()[:body.Len()/2])
	assert.Error(t, err)
}

func TestOtherLanguagesKeepTheirScriptAndOrder(t *testing.T) {
	for _, c := range []struct{ language, given, query, want string }{
		{"la", "Zeus aqua bos Abnoba cor", "", "Abnoba aqua bos cor Zeus"},
		{"sv", "ära zon apa", "*", "apa zon ära"},
		{"de", "Zone Ära Affe", "*", "Affe Ära Zone"},
		{"es", "ñu oso nube", "*", "nube ñu oso"},
		{"ru", "яма ёж дом жук", "*", "дом ёж жук яма"},
		{"de", "Straße schon schön", "STRASSE", "Straße"},
		{"de", "schon schön", "schon", "schon"},
		{"tr", "ılık ilik", "ILIK", "ılık"},
		{"el", "λόγος λέξη", "ΛΌΓΟΣ", "λόγος"},
		{"hi", "कल काल किला", "काल", "काल"},
		{"la", "aqua aquila equa", "?qua", "aqua equa"},
	} {
		found := givenIn(translit.Language(c.language), c.given).Search(dictionary.Query{Text: c.query, Scheme: translit.SLP1}, 10)
		assert.Equal(t, c.want, wordsOf(found), c.language)
	}
	assert.Equal(t, "<b>aqua</b>", dictionary.InScheme("<b>aqua</b>", translit.Deva, "la"))
}

func TestStems(t *testing.T) {
	for word, want := range map[string]string{
		"धर्मः": "dharma", "rāmaḥ": "rāma", "योगम्": "yoga", "yogaṃ": "yoga", "rāmeṇa": "rāma", "agneḥ": "agni", "senāyām": "senā",
		"dhammassa": "dhamma", "buddho": "buddha", "karma": "karman", "bhikkhūnaṃ": "bhikkhu",
	} {
		stems := dictionary.Stems(word, translit.IAST)
		require.NotEmpty(t, stems, word)
		assert.Equal(t, want, stems[0])
	}
	assert.Empty(t, dictionary.Stems("rām*ḥ", translit.IAST))
}

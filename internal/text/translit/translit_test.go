package translit

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/testkit/corpus"
)

func TestVectorsConvertInEveryDirection(t *testing.T) {
	data, err := os.ReadFile(corpus.Path(t, "dictionaries", "transliteration.tsv"))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	require.Len(t, lines, 501)
	columns := strings.Split(lines[0], "\t")
	for _, line := range lines[1:] {
		row := strings.Split(line, "\t")
		cell := func(column string) string { return row[slices.Index(columns, column)] }
		for _, to := range Schemes() {
			require.Equal(t, cell(string(to)), Convert(cell("iso_strict"), ISO, to, Language(cell("lang"))))
			for _, from := range Schemes() {
				require.Equal(t, cell(string(to)), Convert(cell(string(from)), from, to, Language(cell("lang"))), "%s to %s", from, to)
			}
		}
	}
}

func TestAnyLettersSurviveEveryScheme(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 5000 {
		language, letters := Sanskrit, written
		if random.IntN(4) == 0 {
			language, letters = Pali, strings.ReplaceAll(letters, "x", "")
		}
		word := make(Text, 1+random.IntN(8))
		for i := range word {
			word[i].Letter = letters[random.IntN(len(letters))]
		}
		for _, scheme := range Schemes() {
			spelled := word.Write(scheme, language)
			read := Read(norm.NFD.String(spelled), scheme, language)
			require.Equal(t, word.Letters(), read.Letters(), "%s in %s is %s", word.Letters(), scheme, spelled)
			require.Len(t, read, len(word), "%s in %s is %s", word.Letters(), scheme, spelled)
		}
	}
}

func TestConversions(t *testing.T) {
	for _, c := range []struct {
		from, to   Scheme
		text, want string
	}{
		{ISO, Deva, "vāg:hari", "वाग्हरि"},
		{Deva, ISO, "वाग्हरि", "vāg:hari"},
		{ISO, SLP1, "Saṃbhūya: saṁbhūya", "saMBUya: saMBUya"},
		{SLP1, ISO, "a/MSa pra/uga gO/ (2)", "áṁśa prá:uga gaú (2)"},
		{IAST, SLP1, "gáur aī çiva", "gO/r aI Siva"},
		{ITRANS, IAST, "OM raamaH xetra GYaana", "oṃ rāmaḥ kṣetra jñāna"},
		{Velthuis, Deva, `K.r.s.na 12 ~siva`, "कृष्ण १२ शिव"},
		{Deva, SLP1, "ॐ क्\u200dष क?ल क्?ल", "oM k\u200dza ka?la k?la"},
		{ISO, Deva, "prá:uga", "प्रउग"},
		{IAST, Deva, "Vaŋsa", "वंस"},
		{SLP1, IAST, "a|a", "aḻha"},
	} {
		require.Equal(t, norm.NFC.String(c.want), Convert(c.text, c.from, c.to, Sanskrit))
	}
	require.Equal(t, "kALa", Convert("kaa.la", Velthuis, HK, Pali))
}

func TestGuess(t *testing.T) {
	for text, want := range map[string]Scheme{
		"धर्म": Deva, "kṛṣṇa": IAST, "kr̥ṣṇa": ISO, "kḷpta": IAST, "nāḷa": ISO, "dharma": ISO, "kRSNa": HK, "kfzRa": SLP1, "k.r.s.na": Velthuis,
	} {
		require.Equal(t, want, Guess(text, Sanskrit)[0], text)
	}
	require.Contains(t, Guess("kRRiShNa", Sanskrit), ITRANS)
}

func TestAccentsCanBeWrittenApart(t *testing.T) {
	require.Equal(t, "agni\u0301 a\u0301ṁśa r\u0325\u0301ṣi kā\u0300 gau\u0301", Read("agni/ a/MSa f/zi kA^ gO/", SLP1, Sanskrit).WriteAccentsApart(ISO, Sanskrit))
}

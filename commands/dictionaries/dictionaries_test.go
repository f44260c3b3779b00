package dictionaries_test

import (
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"strings"
	"testing"

	"pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/dictionary"
	"pressmark/internal/testkit/epubtest"
)

// read gives each entry as its id, its headwords and its HTML.
func read(t *testing.T, files epubtest.Files, opts intake.Options) (entries, warnings []string) {
	t.Helper()
	archive := intaketest.New()
	s, err := archive.ReadFiles(t.Context(), files, opts, dictionaries.Format{})
	require.NoError(t, err)
	for e, err := range dictionary.Entries(strings.NewReader(archive.Text(t, s.Works[0].Body))) {
		require.NoError(t, err)
		line := e.ID
		for _, h := range e.Headwords {
			line += " " + h.Word
		}
		entries = append(entries, line+": "+strings.TrimSuffix(strings.TrimPrefix(e.HTML, `<div class="article">`), "</div>"))
	}
	return entries, s.Warnings
}

func TestEverySyntaxGivesTheSameHeadword(t *testing.T) {
	const head = `<span class="head"><b>śiva</b></span> `
	for name, c := range map[string]struct{ file, want string }{
		"toy.txt": {"<L>1<pc>1<k1>Siva<k2>Siva\n{#Siva#}¦ {%kind%}\n<LEND>\n", "1 śiva: <b>śiva</b> <i>kind</i>"},
		"toy.xml": {"<toy><H1><h><key1>Siva</key1><key2>Siva</key2></h><body><s>Siva</s> <i>kind</i></body><tail><L>1</L></tail></H1></toy>", "1 śiva: <b>śiva</b> <i>kind</i>"},
		"toy.tei": {`<TEI><entry xml:id="e1"><form><orth xml:lang="sa-Deva">शिव</orth></form><sense>kind</sense></entry></TEI>`, "e1 śiva: " + head + `<span class="sense">kind</span>`},
		"toy.csv": {"id,Headword,Meaning\n1,śiva,kind <b>\n", "1 śiva: " + head + "kind &lt;b&gt;"},
		"toy.tsv": {"\uFEFFID\tlemma\tgloss\r\n1.0\tशिव\tkind\r\n", "1 śiva: " + head + "kind"},
	} {
		entries, warnings := read(t, epubtest.Files{name: c.file}, intake.Options{})
		assert.Equal(t, []string{c.want}, entries, name)
		assert.Empty(t, warnings, name)
	}
}

func TestABadRecordIsAWarningThatNamesItsLine(t *testing.T) {
	entries, warnings := read(t, epubtest.Files{"toy.csv": "id,headword,article\n1,śiva,kind\n2,deva,\n1,rāma,dark\n"}, intake.Options{})
	assert.Len(t, entries, 2)
	assert.Equal(t, []string{"toy.csv: line 3: the record was left out: it has no article", "toy.csv: line 4: its id is used twice, and became 1-2"}, warnings)
}

func TestRefusals(t *testing.T) {
	for cause, c := range map[string]struct {
		file string
		opts intake.Options
	}{
		"could be in more than one scheme": {"headword,article\nkfzRa,dark\n", intake.Options{}},
		"no entry could be read":           {"headword,article\ndeva,\n", intake.Options{}},
		"it needs a header":                {"a,b,c\n1,2,3\n", intake.Options{}},
		"must be one of iso, iast":         {"headword,article\ndeva,god\n", intake.Options{Scheme: "runes"}},
		"the dictionary's short name":      {"headword,article\ndeva,god\n", intake.Options{Siglum: "a/b"}},
	} {
		archive := intaketest.New()
		_, err := archive.ReadFiles(t.Context(), epubtest.Files{"toy.csv": c.file}, c.opts, dictionaries.Format{})
		assert.ErrorContains(t, err, cause)
		assert.Zero(t, archive.Puts.Load(), cause)
	}
}

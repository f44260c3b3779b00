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

func TestTheArticleOfATabFile(t *testing.T) {
	for cell, want := range map[string]string{
		`<p><i>m.</i> fire</p>`:                             `<i>m.</i> fire`,
		`<P class="x"><B>One</B> &amp; <i>two<p>three<br>`:  `<strong>One</strong> &amp; <i>two<br/>three</i>`,
		`<a href="x" onclick="y">see</a><script>z</script>`: `see`,
		`<i>from</i> <ag> and 1 < 2`:                        `<i>from</i> &lt;ag&gt; and 1 &lt; 2`,
		`"fire", the god`:                                   `"fire", the god`,
		`"fire`:                                             `"fire`,
		`"fire, ""the"" god"`:                               `fire, "the" god`,
		"fire\tand its god":                                 `fire and its god`,
	} {
		entries, _ := read(t, epubtest.Files{"words": "deva\tgod\nagni\t" + cell + "\nhasta\t18\"\n"}, intake.Options{})
		require.Len(t, entries, 3, cell)
		assert.Equal(t, `_agni agni: <span class="head"><b>agni</b></span> `+want, strings.NewReplacer("&#34;", `"`, "&quot;", `"`).Replace(entries[1]))
	}
}

// headwordsIn gives the headwords of each entry.
func headwordsIn(t *testing.T, name, file string, opts intake.Options) string {
	t.Helper()
	entries, _ := read(t, epubtest.Files{name: file}, opts)
	for i, entry := range entries {
		entry, _, _ = strings.Cut(entry, ": ")
		_, entries[i], _ = strings.Cut(entry, " ")
	}
	return strings.Join(entries, ", ")
}

func TestTheHeadwordsOfATabFile(t *testing.T) {
	const file = "000License\tterms\naṅga|a_nga\tlimb\nāḷi|aa.li\tdike\nagni|vahni\tfire\nBuddha\tawake\n"
	assert.Equal(t, "000license, aṅga, āḷi, agni vahni, buddha", headwordsIn(t, "PED-2021", file, intake.Options{}))
}

func TestASheetWithNoHeaderMayHaveEmptyColumns(t *testing.T) {
	assert.Equal(t, "agni, deva", headwordsIn(t, "toy.csv", "agni;fire;;\ndeva;god;;\n", intake.Options{}))
}

func TestEveryWayInWhichTEIGivesAHeadword(t *testing.T) {
	for _, entry := range []string{
		`<entry><form>agni</form>fire</entry>`,
		`<entry><form>ag<hi>ni</hi>, <gramGrp>m.</gramGrp></form>fire</entry>`,
		`<entry><form><w xml:lang="sa-Deva">अग्नि</w></form>fire</entry>`,
		`<entry><form><hyph>agni</hyph></form>fire</entry>`,
		`<entry><form><orth value="agni"/></form>fire</entry>`,
		`<entry><form><form type="inflected"><orth>agnau</orth></form><form type="lemma"><orth>agni</orth></form></form>fire</entry>`,
		`<entry><form type="inflected">agnau</form><form type="headword">agni</form>fire</entry>`,
		`<entry><hom><form><orth>agni</orth></form>fire</hom><hom><form><orth>agni</orth></form>god</hom></entry>`,
		`<entry><dictScrap><orth>agni</orth> fire</dictScrap></entry>`,
		`<entryFree><orth>agni</orth> fire <cit><form>vahni</form></cit></entryFree>`,
		`<superEntry><form><orth>agni</orth></form><entry><sense>fire</sense></entry></superEntry>`,
		`<entry sortKey="agni"><sense>fire</sense></entry>`,
	} {
		entries, warnings := read(t, epubtest.Files{"toy.tei": "<TEI><teiHeader/>" + entry + "</TEI>"}, intake.Options{})
		require.Len(t, entries, 1, entry)
		assert.Regexp(t, `^_agni agni: .*fire`, entries[0], entry)
		assert.Equal(t, 1, strings.Count(entries[0], "<b>agni"), entry)
		assert.Empty(t, warnings, entry)
	}
}

func TestASiglumIsMadeFromAnyFileName(t *testing.T) {
	for name, want := range map[string]string{"My Glossary": "MyGlossary", "Wörter (2nd edition)": "Wörter2nde", "(!)": "dictionary"} {
		s, err := intaketest.New().ReadFiles(t.Context(), epubtest.Files{name + ".csv": "headword,article\ndeva,god\n"}, intake.Options{}, dictionaries.Format{})
		require.NoError(t, err)
		assert.Equal(t, []string{want, name}, []string{s.Works[0].Source, s.Works[0].Metadata.Title})
		assert.Contains(t, s.Warnings[0], want)
	}
}

func TestTheLanguageOfADictionary(t *testing.T) {
	tei := func(title, orth string) string {
		return "<TEI><teiHeader><fileDesc><titleStmt><title>" + title + "</title></titleStmt></fileDesc></teiHeader><entry><form>" + orth + "</form>x</entry></TEI>"
	}
	for _, c := range []struct{ name, file, given, language, headwords string }{
		{"a.csv", "aqua,water\nRōma,Rome\n", "Latin", "la", "aqua, Rōma"},
		{"a.csv", "किताब,book\n", "hin", "hi", "किताब"},
		{"a.csv", "අංස,shoulder\n", "pi-Sinh", "pi-Sinh", "අංස"},
		{"a.csv", "अंस,shoulder\n", "pi-Deva", "pi", "aṁsa"},
		{"a.tei", tei("Words", `<orth xml:lang="grc">λόγος</orth><orth>Λόγος</orth>`), "", "grc", "λόγος Λόγος"},
		{"a.tei", tei("A Latin-English Lexicon", "aqua"), "", "la", "aqua"},
		{"grc-eng.tei", tei("Ancient Greek-English FreeDict Dictionary", "ὕδωρ"), "", "grc", "ὕδωρ"},
		{"a.tei", tei("Monier-Williams", "Śiva"), "", "sa", "śiva"},
	} {
		s, err := intaketest.New().ReadFiles(t.Context(), epubtest.Files{c.name: c.file}, intake.Options{Language: c.given}, dictionaries.Format{})
		require.NoError(t, err, c.file)
		assert.Equal(t, c.language, s.Works[0].Metadata.Language, c.file)
		assert.Equal(t, c.headwords, headwordsIn(t, c.name, c.file, intake.Options{Language: c.given}))
	}
	_, warnings := read(t, epubtest.Files{"a.csv": "word,meaning\naqua,water\nquo,where\n"}, intake.Options{Scheme: "iast"})
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], `line 2: the headword "aqua" has letters that iast lacks`)
}

func TestNoAccentOfSLP1StaysRaw(t *testing.T) {
	entries, _ := read(t, epubtest.Files{"toy.txt": "<L>1<pc>1<k1>a<k2>a\n{#agni/ agn/i aM/has antaH/pAta viS/ Candasy^ ˚/sI ca / vA#}\n<LEND>\n"}, intake.Options{})
	assert.Equal(t, []string{"1 a: <b>agní agní áṁhas antáḥpāta víś chandasy ˚sī ca / vā</b>"}, entries)
}

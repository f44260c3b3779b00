// Package translit reads and writes Sanskrit and Pāli in Devanagari and seven
// Latin schemes. It works on letters: "kh", "ai" and "r̥̄" are one each.
package translit

import (
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// Scheme is a way of writing, named by its language subtag.
type Scheme string

// The schemes.
const (
	ISO      Scheme = "iso"
	IAST     Scheme = "iast"
	Deva     Scheme = "deva"
	HK       Scheme = "hk"
	ITRANS   Scheme = "itrans"
	SLP1     Scheme = "slp1"
	Velthuis Scheme = "velthuis"
	WX       Scheme = "wx"
)

// Schemes lists them all, ISO 15919 first.
func Schemes() []Scheme { return []Scheme{ISO, IAST, Deva, HK, ITRANS, SLP1, Velthuis, WX} }

// SchemeOf finds the scheme in a language tag such as "x-hk", "sa-Deva" or
// "san-Latn-x-ISO-15919", in any letter case.
func SchemeOf(tag string) (Scheme, bool) {
	for _, subtag := range slices.Backward(strings.Split(strings.ToLower(strings.TrimSpace(tag)), "-")) {
		if slices.Contains(Schemes(), Scheme(subtag)) {
			return Scheme(subtag), true
		}
	}
	return "", false
}

// Language is a language tag. It decides what "ḷ" is: in Pāli, always the consonant.
// Text in any language but Sanskrit and Pāli has no letters, and is written as it was read.
type Language string

// The languages.
const (
	Sanskrit Language = "sa"
	Pali     Language = "pi"
)

// HasSchemes reports whether the language is Sanskrit or Pāli.
func (l Language) HasSchemes() bool { return l == Sanskrit || l == Pali }

// LanguageOf finds Sanskrit or Pāli in a tag or a name.
func LanguageOf(tag string) (Language, bool) {
	first, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(tag)), "-")
	language, known := map[string]Language{"sa": Sanskrit, "san": Sanskrit, "sanskrit": Sanskrit, "pi": Pali, "pli": Pali, "pali": Pali, "pāli": Pali}[first]
	return language, known
}

// Tag is the language tag for text in a scheme. Devanagari has a private
// subtag too, as the M-SALT client looks at nothing else.
func (l Language) Tag(s Scheme) string {
	if !l.HasSchemes() {
		return string(l)
	}
	if s == Deva {
		return string(l) + "-Deva-x-deva"
	}
	return string(l) + "-Latn-x-" + string(s)
}

// Letters are known by their SLP1 character.
const (
	// Alphabet is in the order of dictionaries.
	Alphabet = vowels + "MH" + consonants
	// Candrabindu and Avagraha are written, but have no place in that order.
	Candrabindu, Avagraha = '~', '\''

	vowels     = "aAiIuUfFxXeEoO"
	consonants = "kKgGNcCjJYwWqQRtTdDnpPbBmyrlLvSzsh"
	written    = Alphabet + string(Candrabindu) + string(Avagraha)
)

// spellings gives the forms to write, in the order of the constant written.
var spellings = map[Scheme]string{
	IAST:     `a ā i ī u ū ṛ ṝ ḷ ḹ e ai o au ṃ ḥ k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m y r l ḻ v ś ṣ s h m̐ '`,
	ISO:      `a ā i ī u ū r̥ r̥̄ l̥ l̥̄ e ai o au ṁ ḥ k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m y r l ḷ v ś ṣ s h m̐ '`,
	HK:       `a A i I u U R RR lR lRR e ai o au M H k kh g gh G c ch j jh J T Th D Dh N t th d dh n p ph b bh m y r l L v z S s h ~ '`,
	ITRANS:   `a A i I u U RRi RRI LLi LLI e ai o au M H k kh g gh ~N ch Ch j jh ~n T Th D Dh N t th d dh n p ph b bh m y r l L v sh Sh s h .N .a`,
	SLP1:     strings.Join(strings.Split(written, ""), " "),
	Velthuis: `a aa i ii u uu .r .rr .l .ll e ai o au .m .h k kh g gh "n c ch j jh ~n .t .th .d .dh .n t th d dh n p ph b bh m y r l L v "s .s s h ~m .a`,
	WX:       `a A i I u U q Q L LV e E o O M H k K g G f c C j J F t T d D N w W x X n p P b B m y r l lY v S R s h z Z`,
	Deva:     `अ आ इ ई उ ऊ ऋ ॠ ऌ ॡ ए ऐ ओ औ ं ः क ख ग घ ङ च छ ज झ ञ ट ठ ड ढ ण त थ द ध न प फ ब भ म य र ल ळ व श ष स ह ँ ऽ`,
}

const romanVariants = `ṃ=M ṁ=M ŋ=M ṛ=f r̥=f ṝ=F r̥̄=F l̥=x ḹ=X l̥̄=X ē=e ō=o ç=S ’=' ḻ=L l̤=L ï=i ü=u `

// variants are further spellings to read, as "spelling=letters".
var variants = map[Scheme]string{
	IAST: romanVariants, ISO: romanVariants, HK: `OM=oM`, SLP1: `|=Lh`, Velthuis: `.R=F .L=X ~s=S`, WX: `qV=F '='`,
	ITRANS: `aa=A ii=I ee=I uu=U oo=U R^i=f R^I=F L^i=x L^I=X .m=M .n=M N^=N JN=Y c=c C=C chh=C w=v S=z shh=z x=kz GY=jY dny=jY OM=oM`,
}

// table is a Latin scheme for one language. Its text is decomposed (NFD), so
// that an accent can follow any letter.
type table struct {
	read    map[string]string
	write   [128]string
	longest int
}

type tableKey struct {
	Scheme
	Language
}

var tables = sync.OnceValue(func() map[tableKey]*table {
	all := map[tableKey]*table{}
	for _, scheme := range Schemes() {
		all[tableKey{scheme, Sanskrit}], all[tableKey{scheme, Pali}] = newTable(scheme, Sanskrit), newTable(scheme, Pali)
	}
	return all
})

func tableOf(scheme Scheme, language Language) *table { return tables()[tableKey{scheme, language}] }

func newTable(scheme Scheme, language Language) *table {
	t := &table{read: map[string]string{}}
	for i, spelling := range strings.Fields(norm.NFD.String(spellings[scheme])) {
		t.write[written[i]], t.read[spelling] = spelling, written[i:i+1]
	}
	for variant := range strings.FieldsSeq(norm.NFD.String(variants[scheme])) {
		spelling, letters, _ := strings.Cut(variant, "=")
		t.read[spelling] = letters
	}
	switch {
	case language == Pali && scheme == IAST:
		t.write['L'], t.write['x'], t.read["l\u0323"] = "l\u0323", "l\u0325", "L"
	case language == Pali && scheme == Velthuis:
		t.read[".l"] = "L"
	}
	for spelling := range t.read {
		t.longest = max(t.longest, len(spelling))
	}
	return t
}

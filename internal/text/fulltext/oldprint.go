package fulltext

import (
	"slices"
	"strings"
)

const germanLanguage Language = "de"

var (
	// The pairs that stand for themselves keep the e of "Feuer", "Frauen" and "Quelle".
	joinUmlauts  = strings.NewReplacer("aue", "aue", "eue", "eue", "que", "que", "ae", "ä", "oe", "ö", "ue", "ü")
	spellUmlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue")
)

// addSpellings lets "Muehle" find "Mühle" in German texts, and "Über" the "Ueber" of old print.
func (s *Slot) addSpellings(word string) {
	word = lower(word)
	for _, other := range []string{joinUmlauts.Replace(word), spellUmlauts.Replace(word)} {
		if other == word {
			continue
		}
		s.inGerman = append(s.inGerman, termsOf(other, "")...)
		for _, term := range termsOf(other, germanLanguage) {
			if strings.HasSuffix(term, ":"+string(germanLanguage)) && !slices.Contains(s.Terms, term) {
				s.Terms = append(s.Terms, term)
			}
		}
	}
}

// Unstemmed is the pattern for a text of this language that is searched without stemming.
func (p Pattern) Unstemmed(language Language) Pattern {
	if language == germanLanguage {
		p.Slots = slices.Clone(p.Slots)
		for i, slot := range p.Slots {
			p.Slots[i].Terms = slices.Concat(slot.Terms, slot.inGerman)
		}
	}
	return p
}

package dictionaries

import (
	"cmp"
	"path"
	"regexp"
	"strings"

	"golang.org/x/text/language"

	"pressmark/internal/text/langtag"
	"pressmark/internal/text/translit"
)

// languageOf reads a tag or a name. Sanskrit and Pāli keep their tag only if it
// names a script that no scheme covers, as pi-Sinh does.
func languageOf(text string) translit.Language {
	tag := langtag.Read(text)
	known, hasSchemes := translit.LanguageOf(cmp.Or(tag, text))
	script, sure := language.Make(tag).Script()
	if hasSchemes && (sure != language.Exact || script.String() == "Latn" || script.String() == "Deva") {
		return known
	}
	return translit.Language(tag)
}

// language is fixed by the first word that needs it.
func (r *reading) language(stated string) translit.Language {
	if r.detail.Language == "" {
		own := languageOf(stated)
		if r.head != nil {
			own = cmp.Or(own, translit.Language(r.head.Metadata.Language))
		}
		r.detail.Language = cmp.Or(own, r.titledLanguage, translit.Sanskrit)
	}
	return r.detail.Language
}

var (
	freeDictName = regexp.MustCompile(`^([a-z]{3})-[a-z]{3}\.`)
	languagePair = regexp.MustCompile(`(\pL{4,}) ?[-–] ?(\pL{4,})`)
)

// languageInTitle is the first of a pair, as in "Latin-English" or FreeDict's lat-eng.tei.
func languageInTitle(title, file string) translit.Language {
	if codes := freeDictName.FindStringSubmatch(path.Base(file)); codes != nil && strings.Contains(title, "FreeDict") {
		return languageOf(codes[1])
	}
	for _, pair := range languagePair.FindAllStringSubmatch(title, -1) {
		if first := languageOf(pair[1]); first != "" && languageOf(pair[2]) != "" {
			return first
		}
	}
	return ""
}

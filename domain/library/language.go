package library

import (
	"cmp"
	"strings"

	"golang.org/x/text/language"
)

// bibliographic has the languages for which libraries use another code than ISO 639-3.
var bibliographic = map[string]string{
	"bod": "tib", "ces": "cze", "cym": "wel", "deu": "ger", "ell": "gre", "eus": "baq", "fas": "per",
	"fra": "fre", "hye": "arm", "isl": "ice", "kat": "geo", "mkd": "mac", "mri": "mao", "msa": "may",
	"mya": "bur", "nld": "dut", "ron": "rum", "slk": "slo", "sqi": "alb", "zho": "chi",
}

// LanguageCode gives ISO 639-2/B for a tag such as "fr-CA". An unknown tag
// gives its first subtag.
func LanguageCode(tag string) string {
	code, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(tag, "_", "-")), "-")
	if base, err := language.ParseBase(code); err == nil && len(code) == 2 {
		code = base.ISO3()
	}
	return cmp.Or(bibliographic[code], code)
}

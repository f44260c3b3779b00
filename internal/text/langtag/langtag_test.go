package langtag_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/text/langtag"
)

func TestRead(t *testing.T) {
	for want, written := range map[string][]string{
		"fr":    {"fr", "French", " FRENCH ", "français", "fre", "fra"},
		"de":    {"Deutsch", "German", "ger"},
		"en":    {"English", "eng", "English (United States)"},
		"en-US": {"en-US", "en_US", "eng-US"},
		"ja":    {"日本語", "Japanese"}, "la": {"Latin"}, "sa": {"Sanskrit", "san"}, "pi": {"Pali"}, "grc": {"grc", "Ancient Greek"},
		"en-us": {"en-us"}, "sa-Latn-x-iast": {"sa-Latn-x-iast"}, "x-klingon": {"x-klingon"}, "mul": {"mul"}, "sje": {"sje"},
		"": {"", "UND", "und-x", "unknown", "Unknown language", "xx", "xx-XX", "language", "[LANG]", "{{lang}}", "none", "null", "x-unknown", "en US"},
	} {
		for _, text := range written {
			assert.Equal(t, want, langtag.Read(text), text)
		}
	}
}

func TestChosen(t *testing.T) {
	for text, want := range map[string]string{"French": "fr", "und": "und", "xx_YY": "xx-YY", "not a tag": ""} {
		assert.Equal(t, want, langtag.Chosen(text))
	}
}

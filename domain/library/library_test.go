package library_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/library"
)

func TestISBNsAreFoundInAnySpellingAndListedOnce(t *testing.T) {
	assert.Equal(t, []string{"9780306406157", "080442957X"}, library.ISBNs([]string{
		"urn:isbn:978-0-306-40615-7", "ISBN-13: 978 0306406157", "0-8044-2957-x", "urn:uuid:1", "1230306406157", "",
	}))
}

func TestLanguagesGetTheCodesThatLibrariesUse(t *testing.T) {
	for tag, code := range map[string]string{"en": "eng", "fr-CA": "fre", "DE_at": "ger", "bod": "tib", "crk-Latn": "crk", "": ""} {
		assert.Equal(t, code, library.LanguageCode(tag), tag)
	}
}

func TestADaisyFormatSaysWhatThePackageHolds(t *testing.T) {
	assert.EqualValues(t, "DAISY 202 - Full Text and Audio", library.Daisy("202", true, true))
	assert.EqualValues(t, "DAISY 3 - Audio", library.Daisy("3", false, true))
	assert.EqualValues(t, "DAISY 3 - Full Text", library.Daisy("3", true, false))
}

func TestAccessibilityIsUnknownUnlessThePackageStatesIt(t *testing.T) {
	given := func(properties map[string][]string) library.Accessibility {
		return library.ReadAccessibility(func(name string) []string { return properties[name] })
	}
	assert.True(t, given(nil).IsZero())
	stated := given(map[string][]string{"schema:accessModeSufficient": {"textual, visual", "auditory"}, "dcterms:conformsTo": {"A", "B"}})
	assert.Equal(t, library.Accessibility{Sufficient: []string{"textual,visual", "auditory"}, ConformsTo: "A; B"}, stated)
	assert.False(t, stated.IsZero())
}

package fulltext_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/text/fulltext"
)

func TestOldPrintIsFoundAsPeopleTypeIt(t *testing.T) {
	for query, printed := range map[string]string{
		"Wasser": "Waſſer", "finden": "ﬁnden", "Mühle": "Mu\u0364hle", "Muehle": "Mu\u0364hle", "Muehlen": "Mühle", "Über": "Ueber",
		"Frauenmuehle": "Frauenmühle",
	} {
		assert.Equal(t, 1, fulltext.NewMatcher(fulltext.Phrase(query)).Count(printed, "de"), query)
	}
	mill := fulltext.Phrase("Muehle")
	assert.Equal(t, 1, fulltext.NewMatcher(mill.Unstemmed("de")).Count("Mühle", ""))
	assert.Zero(t, fulltext.NewMatcher(mill.Unstemmed("en")).Count("Mühle", ""))
	assert.Zero(t, fulltext.NewMatcher(fulltext.Phrase("poet")).Count("pot", "en"))
}

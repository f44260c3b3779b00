package archive

import (
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"pressmark/domain/content"
	"pressmark/domain/publication"
)

func TestANewWorkGetsTheLegacyIDThatItStatesIfThatIsFree(t *testing.T) {
	var works []content.Work
	for _, stated := range []int64{0, 10001, 10001, 77, 88, 99} {
		works = append(works, content.Work{Kind: content.Page, UUID: uuid.New(), StatedLegacyID: stated})
	}
	release := Commit(publication.Submission{Works: works}, Index{
		Heads:        map[uuid.UUID]Head{works[5].UUID: {Published: content.Published{LegacyID: 10000}}},
		LastLegacyID: map[content.Kind]int64{content.Page: 10000},
		LegacyOwners: map[LegacyID]uuid.UUID{{content.Page, 88}: uuid.New()},
	}, time.Time{})
	var given []int64
	for _, version := range release.Versions {
		given = append(given, version.LegacyID)
	}
	assert.Equal(t, []int64{10002, 10001, 10003, 77, 10004, 10000}, given)
}

func TestParseLegacyID(t *testing.T) {
	for text, want := range map[string]LegacyID{
		"m123": {content.Page, 123}, "COL7": {content.Book, 7}, "m00116": {}, "intro": {}, "m1234567890": {},
	} {
		got, ok := ParseLegacyID(text)
		assert.Equal(t, []any{want, want.Number != 0}, []any{got, ok}, text)
	}
}

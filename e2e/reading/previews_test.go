package reading_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/testkit/servertest"
)

func TestThePreviewOfADictionaryListsOnlyArticles(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.User("ada")
	var text strings.Builder
	for n := 1; n <= 60; n++ { // each article has a second headword, in a record of its own
		fmt.Fprintf(&text, "<L>%d<pc>1<k1>gati<k2>gati\n{#gati#}¦ sense %d.\n<LEND>\n", n, n)
		fmt.Fprintf(&text, "<L>%d.1<pc>1<k1>gamana<k2>gamana\n{{Lbody=%d}}\n<LEND>\n", n, n)
	}
	uploaded := ada.Send("motion.txt", text.String(), "siglum", "motion", "title", "Motion").Is(200)
	preview := "/contents/" + onlyWork(t, uploaded) + "?publication=" + uploaded.Str("publication")
	ada.Browser().Get(preview).Is(200).Has("sense 1.", "sense 50.", "1 of 2").Lacks("sense 51.")
	last := ada.Browser().Get(preview+"&page=2").Is(200).Has("sense 51.", "sense 60.")
	assert.Equal(t, 10, strings.Count(last.Body, `class="entry sense"`))
}

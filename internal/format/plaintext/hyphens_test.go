package plaintext_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/format/plaintext"
)

func TestWhichHyphensBreakAWord(t *testing.T) {
	for lines, want := range map[string]string{
		"Thea-|ter": "Theater", "Thea¬|ter": "Theater", "Thea⸗|ter": "Theater", "THEA-|TER.": "THEATER.", "Mu\u0364-|he": "Mu\u0364he",
		"Nord-|Amerika": "Nord- Amerika", "Ein-|und Ausgang": "Ein- und Ausgang", "1914-|18": "1914- 18", "so -|then": "so - then", "|": " ",
	} {
		line, next, _ := strings.Cut(lines, "|")
		line, broken := plaintext.Dehyphenate(line, next)
		assert.Equal(t, want, line+map[bool]string{false: " "}[broken]+next)
	}
}

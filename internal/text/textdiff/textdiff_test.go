package textdiff

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func marked(changes []Change) (text string) {
	for _, c := range changes {
		text += fmt.Sprintf(map[string]string{Equal: "%s", Delete: "[-%s]", Insert: "[+%s]"}[c.Op], c.Text)
	}
	return text
}

func TestWords(t *testing.T) {
	for _, c := range [][3]string{
		{"", "", ""},
		{"", "new", "[+new]"},
		{"the tide rises.", "the tides rise.", "the [-tide rises][+tides rise]."},
		{"a b c", "a c", "a [-b ]c"},
		{"如何製作表格", "如何繪製表格", "如何[+繪]製[-作]表格"},
		{"cafe\u0301 noir", "cafe noir", "[-cafe\u0301][+cafe] noir"},
	} {
		assert.Equal(t, c[2], marked(Words(c[0], c[1])))
	}
}

func side(changes []Change, without string) string {
	var text strings.Builder
	for _, c := range changes {
		if c.Op != without {
			text.WriteString(c.Text)
		}
	}
	return text.String()
}

// versions makes a text of so many words, and one with about every nth changed.
func versions(r *rand.Rand, words, vocabulary, nth int) (old, new string) {
	word := func() string {
		n := r.IntN(vocabulary)
		return []string{fmt.Sprint("w", n, " "), string(rune('一' + n)), fmt.Sprint(n, ".\n"), "\xff\u0301"}[n%4]
	}
	var a, b strings.Builder
	for range words {
		w := word()
		if a.WriteString(w); r.IntN(nth) == 0 {
			w = strings.Repeat(word(), r.IntN(3))
		}
		b.WriteString(w)
	}
	return a.String(), b.String()
}

func TestBothSidesCanBePutTogetherAgain(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 600 {
		old, new := versions(r, r.IntN([]int{5, 50, 500, 6000}[i%4]), 1+r.IntN(60), 1+r.IntN(8))
		changes := Words(old, new)
		require.Equal(t, old, side(changes, Insert))
		require.Equal(t, new, side(changes, Delete))
		for i, c := range changes {
			require.NotEmpty(t, c.Text)
			require.False(t, i > 0 && c.Op == changes[i-1].Op)
		}
	}
}

func TestALongTextWithManyEditsIsMostlyEqual(t *testing.T) {
	old, new := versions(rand.New(rand.NewPCG(5, 6)), 100_000, 5000, 20)
	deleted := 0
	for _, c := range Words(old, new) {
		if c.Op == Delete {
			deleted += len(c.Text)
		}
	}
	assert.Less(t, deleted, len(old)/10)
}

// BenchmarkWords shows that 2 MB cost about the same, however they differ.
func BenchmarkWords(b *testing.B) {
	for name, size := range map[string][2]int{"few edits": {5000, 50_000}, "many edits": {5000, 10}, "unrelated": {5000, 1}, "repetitive": {2, 3}} {
		old, new := versions(rand.New(rand.NewPCG(7, 8)), 500_000, size[0], size[1])
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Words(old, new)
			}
		})
	}
}

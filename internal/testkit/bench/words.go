package bench

import (
	"math/rand/v2"
	"strings"
)

// Vocabulary is how many different words Words draws from.
const Vocabulary = 200_000

// Word spells a number in syllables that no English suffix rule touches.
func Word(n uint64) string {
	var word strings.Builder
	for n += 70; n > 0; n /= 70 {
		word.WriteString(string("bdfgklmnprstvz"[n%14]) + string("aeiou"[n%70/14]))
	}
	return word.String() + "k"
}

// Words makes texts whose words follow Zipf's law, as those of a language do.
func Words(random *rand.Rand) func(count int) string {
	zipf := rand.NewZipf(random, 1.07, 2, Vocabulary)
	return func(count int) string {
		drawn := make([]string, count)
		for i := range drawn {
			drawn[i] = Word(zipf.Uint64())
		}
		return strings.Join(drawn, " ")
	}
}

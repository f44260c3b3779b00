package search

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzSpaceAroundAQueryChangesNothing(f *testing.F) {
	f.Add(`neap "spring tide" author:"Ada E" pubYear:2020 type:book sort:pubDate :x y:`)
	f.Add("da de") // fillers in several languages
	f.Fuzz(func(t *testing.T, query string) {
		query = strings.ToValidUTF8(query, "")
		require.Equal(t, parse(query), parse("  "+query))
	})
}

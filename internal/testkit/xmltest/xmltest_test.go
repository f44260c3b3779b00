package xmltest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/xmltest"
)

func TestDiffFindsEachKindOfDifference(t *testing.T) {
	want := fragment(t, `<a b="1" c="2">t</a>u`)
	require.Empty(t, xmltest.Diff(want, fragment(t, `<a c='2' b='1'>&#116;</a>u`)))
	for _, other := range []string{
		`<a b="1" c="3">t</a>u`, `<a b="1" c="2" d="">t</a>u`, `<a b="1" c="2">t </a>u`, `<a b="1" c="2">t</a>`,
		`<a xmlns="" b="1" c="2">t</a>u`, `<a b="1" c="2">t</a>u<!---->`, ``,
	} {
		require.NotEmpty(t, xmltest.Diff(want, fragment(t, other)), other)
	}
}

func fragment(t *testing.T, markup string) *xmltree.Node {
	t.Helper()
	root, err := xmltree.ParseFragment(markup)
	require.NoError(t, err)
	return root
}

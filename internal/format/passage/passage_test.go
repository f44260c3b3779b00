package passage_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/passage"
	"pressmark/internal/format/xmltree"
)

func TestRewordingKeepsTheMarkup(t *testing.T) {
	const page = "<p>The <em>neap tide</em>\n  is week, <a>see</a> 潮汐.</p><p>Then <math><mi>x</mi></math> grows</p>"
	for _, c := range []struct{ exact, replacement, want string }{
		{"The neap tide is week", "A neap tide is weak", "<p>A <em>neap tide</em>\n  is weak, <a>see</a> 潮汐.</p>"},
		{"neap", "spring & <ebb>", "<p>The <em>spring &amp; &lt;ebb> tide</em>\n  is week, <a>see</a> 潮汐.</p>"},
		{"tide is week", "tide week", "<p>The <em>neap tide</em>\n  week, <a>see</a> 潮汐.</p>"},
		{"neap tide", "neaptide", "<p>The <em>neaptide</em>\n  is week, <a>see</a> 潮汐.</p>"},
		{"is week", "is not week", "<p>The <em>neap tide</em>\n  is not week, <a>see</a> 潮汐.</p>"},
		{"see", "see also", "<p>The <em>neap tide</em>\n  is week, <a>see also</a> 潮汐.</p>"},
		{"week,", "", "<p>The <em>neap tide</em>\n  is  <a>see</a> 潮汐.</p>"},
		{"潮汐. Then x", "潮流. Then x", "<p>The <em>neap tide</em>\n  is week, <a>see</a> 潮流.</p>"},
		{"潮汐. Then", "潮汐", ""},
		{"Then x", "Then y", ""},
	} {
		body, err := xmltree.ParseFragment(page)
		require.NoError(t, err)
		found := passage.Find(body, c.exact, "", "")
		require.Len(t, found, 1, c.exact)
		assert.Equal(t, c.want != "", found[0].Reword(c.replacement), c.exact)
		if c.want == "" {
			assert.NotContains(t, xmltree.Inner(body), ">y<")
			assert.Contains(t, xmltree.Inner(body), "潮汐.</p><p>Then ")
		} else {
			assert.Equal(t, c.want, xmltree.Outer(body.FirstChild), c.exact)
		}
	}
}

func TestTheWordsAroundAQuoteTellItsPlace(t *testing.T) {
	body, err := xmltree.ParseFragment("<p>a high tide</p><p>a low tide comes</p>")
	require.NoError(t, err)
	found := passage.Find(body, "tide", "low ", " comes")
	require.Len(t, found, 2)
	assert.Equal(t, []int{0, 8}, []int{found[0].Context, found[1].Context})
}

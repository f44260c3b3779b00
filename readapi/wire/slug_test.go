package wire

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSlugs(t *testing.T) {
	node := func(title, inherited string) string { slug, _ := NodeSlug(title, inherited); return slug }
	const numbered = `<span class="os-number"><span class="os-part-text">Section </span>9.4</span> <span class="os-text">Ohm’s Law</span>`
	for want, got := range map[string]string{
		"9-4-ohms-law":       node(numbered, "9"),
		"2-key-terms":        node(`<span class="os-text">Key Terms</span>`, "2"),
		"szkol-q-a":          node("szkół: Q &amp; A", ""),
		"ohm-s-law":          RootSlug("Ohm's Law"),
		"untitled":           PageSlug("?!"),
		"baked-1":            PageSlug("Baked"),
		"smør-basics":        FileSlug("Smør: Basics"),
		"roles":              FileSlug("Roles"),
		"roles-1":            ExportSlug("Roles"),
		"Heat:-Basics":       CanonicalSlug("Heat: Basics"),
		"a%2Fb-index.html-1": CanonicalSlug("a/b index.html"),
		"Heat-Basics":        BrowserSlug("Heat: Basics"),
	} {
		require.Equal(t, want, got)
	}
	require.Len(t, PageSlug(strings.Repeat("a", 500)), maxSlug)
}

func TestATitleReadsTheSameAsHTML(t *testing.T) {
	for text, want := range map[string]string{
		"Q & A": "Q & A", "a < b": "a < b", "The <b> tag": "The &lt;b&gt; tag", "AT&amp;T": "AT&amp;amp;T", "x&copy": "x&amp;copy",
	} {
		require.Equal(t, want, Title(text))
	}
}

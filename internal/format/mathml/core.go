package mathml

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

// ToCore rewrites, in a formula that conforms, what MathML Core left out and
// Chromium therefore does not draw: mfenced, and alphabets chosen by attribute.
func ToCore(math *xmltree.Node) {
	for _, n := range slices.Collect(math.Descendants()) {
		if n.Local == "mfenced" {
			expandFences(n)
		}
		if letters, special := alphabets[n.Attr("mathvariant")]; special && tokens[n.Local] {
			n.Head = strings.Map(letters.of, n.Head)
		}
	}
}

func expandFences(n *xmltree.Node) {
	attribute := func(name, fallback string) string {
		value, given := n.LookupAttr("", name)
		if n.RemoveAttr(name); given {
			return value
		}
		return fallback
	}
	separators := []rune(strings.Join(strings.Fields(attribute("separators", ",")), ""))
	for i, item := range slices.Collect(n.Children()) {
		if i > 0 && len(separators) > 0 {
			n.InsertBefore(token("mo", string(separators[min(i, len(separators))-1])), item)
		}
	}
	n.Local = "mrow"
	n.InsertBefore(token("mo", attribute("open", "(")), n.FirstChild)
	n.Append(token("mo", attribute("close", ")")))
}

// alphabet is one of Unicode's mathematical alphabets. The letters that
// were encoded earlier lie outside its range.
type alphabet struct {
	capitalA rune
	older    map[rune]rune
}

var alphabets = map[string]alphabet{
	"double-struck": {'𝔸', map[rune]rune{'C': 'ℂ', 'H': 'ℍ', 'N': 'ℕ', 'P': 'ℙ', 'Q': 'ℚ', 'R': 'ℝ', 'Z': 'ℤ'}},
	"fraktur":       {'𝔄', map[rune]rune{'C': 'ℭ', 'H': 'ℌ', 'I': 'ℑ', 'R': 'ℜ', 'Z': 'ℨ'}},
	"script": {'𝒜', map[rune]rune{
		'B': 'ℬ', 'E': 'ℰ', 'F': 'ℱ', 'H': 'ℋ', 'I': 'ℐ', 'L': 'ℒ', 'M': 'ℳ', 'R': 'ℛ', 'e': 'ℯ', 'g': 'ℊ', 'o': 'ℴ',
	}},
	"bold": {capitalA: '𝐀'}, "bold-italic": {capitalA: '𝑨'}, "bold-script": {capitalA: '𝓐'},
	"bold-fraktur": {capitalA: '𝕬'}, "sans-serif": {capitalA: '𝖠'}, "monospace": {capitalA: '𝙰'},
}

func (a alphabet) of(letter rune) rune {
	switch {
	case letter >= 'A' && letter <= 'Z':
		return cmp.Or(a.older[letter], a.capitalA+letter-'A')
	case letter >= 'a' && letter <= 'z':
		return cmp.Or(a.older[letter], a.capitalA+26+letter-'a')
	}
	return letter
}

// Package ewts converts between Tibetan script and the Extended Wylie
// Transliteration Scheme. Neither direction fails: what a scheme cannot express
// passes through, as it stands or in brackets.
package ewts

import "strings"

const (
	subjoinedOffset = 0x50 // from a letter to its form below another
	tsaPhru         = '\u0F39'
	tsheg           = '\u0F0B'
	longMark        = '\u0F71'
)

// The alphabet in Unicode's order from U+0F40; a dash is a gap or a ligature.
const alphabet = "k kh g - ng c ch j - ny T Th D - N t th d - n p ph b - m ts tsh dz - w zh z ' y r l sh Sh s h a - R"

var consonants = func() map[string]rune {
	letters := map[string]rune{}
	for i, name := range strings.Fields(alphabet) {
		if name != "-" {
			letters[name] = rune(0x0F40 + i)
		}
	}
	return letters
}()

// The subjoined letters that keep their full form.
var fixedForms = map[string]rune{"W": '\u0FBA', "Y": '\u0FBB', "R": '\u0FBC'}

// The letters that are another with a tsa-phru.
var flagged = map[string]string{"f": "ph", "v": "b"}

var vowels = map[string]string{
	"a": "", "i": "\u0F72", "u": "\u0F74", "e": "\u0F7A", "o": "\u0F7C", "ai": "\u0F7B", "au": "\u0F7D", "-i": "\u0F80",
	"A": "\u0F71", "I": "\u0F71\u0F72", "U": "\u0F71\u0F74", "-I": "\u0F71\u0F80",
}

// The marks that close a stack.
var finals = map[string]rune{
	"M": '\u0F7E', "~M`": '\u0F82', "~M": '\u0F83', "H": '\u0F7F', "X": '\u0F37', "~X": '\u0F35',
	"?": '\u0F84', "^": tsaPhru, "&": '\u0F85',
}

var signs = func() map[string]rune {
	signs := map[string]rune{
		" ": tsheg, "*": '༌', "/": '།', "//": '༎', ";": '༏', "|": '༑', "!": '༈', ":": '༔', "_": ' ', "=": '༴',
		"<": '༺', ">": '༻', "(": '༼', ")": '༽', "@": '༄', "#": '༅', "$": '༆', "%": '༇',
	}
	for digit := range rune(10) {
		signs[string('0'+digit)] = '༠' + digit
	}
	return signs
}()

func invert[V comparable](m map[string]V) map[V]string {
	inverse := make(map[V]string, len(m))
	for name, value := range m {
		inverse[value] = name
	}
	return inverse
}

func set(words string) map[string]bool {
	members := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		members[word] = true
	}
	return members
}

// The rules of Tibetan spelling. Letters of one stack are joined by "+".
var (
	// What each head letter may stand on.
	heads = map[string]map[string]bool{
		"r": set("k g ng j ny t d n b m ts dz"),
		"l": set("k g ng c j t d p b h"),
		"s": set("k g ng ny t d n p b m ts"),
	}
	// What each subjoined letter may stand below.
	subjoinedTo = map[string]map[string]bool{
		"y": set("k kh g p ph b m r+k r+g r+m s+k s+g s+p s+b s+m"),
		"r": set("k kh g t th d n p ph b m dz sh s h s+k s+g s+n s+p s+b s+m"),
		"l": set("k g b z r s"),
		"w": set("k kh g c ny t d ts tsh zh z r l sh s h g+r d+r ph+y r+g r+ts"),
	}
	// What each prefix may stand before.
	prefixes = map[string]map[string]bool{
		"g": set("c ny t d n ts zh z y sh s"),
		"d": set("k g ng p b m k+y g+y p+y b+y m+y k+r g+r p+r b+r"),
		"b": set("k g c t d ts zh z sh s r l k+y g+y k+r g+r k+l z+l r+l s+l s+r r+k r+g r+ng r+j r+ny r+t r+d r+n r+ts r+dz " +
			"l+c l+t l+d s+k s+g s+ng s+ny s+t s+d s+n s+ts r+k+y r+g+y s+k+y s+g+y s+k+r s+g+r"),
		"m": set("kh g ng ch j ny th d n tsh dz kh+y g+y kh+r g+r"),
		"'": set("kh g ch j th d ph b tsh dz kh+y g+y ph+y b+y kh+r g+r d+r ph+r b+r"),
	}
	// Catalogues also close a syllable with the Sanskrit N and T.
	suffixes = set("g ng d n b m ' r l s N T")
	// What each second suffix may follow.
	secondSuffixes = map[string]map[string]bool{"s": set("g ng b m"), "d": set("n r l")}
	// Three bare letters could have their vowel after the first or the second.
	// These are the words that have it after the second.
	prefixedWords = set("dgs dms dbs 'gs 'bs gnd mnd")
)

// isNative reports whether Tibetan spelling has this stack, which then needs no "+".
func isNative(letters []string) bool {
	last := len(letters) - 1
	return last == 0 || last == 1 && heads[letters[0]][letters[1]] || subjoinedTo[letters[last]][strings.Join(letters[:last], "+")]
}

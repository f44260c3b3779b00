package ewts

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	consonantNames = invert(consonants)
	fixedFormNames = invert(fixedForms)
	flaggedNames   = invert(flagged)
	vowelNames     = invert(vowels)
	finalNames     = invert(finals)
	signNames      = invert(signs)

	// Unicode's ligatures are spelled out, as Wylie has no names for them.
	normalizeTibetan = func() *strings.Replacer {
		pairs := []string{"\uFEFF", "", "\u200B", "", "\u0F00", "\u0F68\u0F7C\u0F7E"}
		for c := rune(0x0F40); c <= 0x0FBC; c++ {
			if parts := norm.NFKD.String(string(c)); parts != string(c) {
				pairs = append(pairs, string(c), parts)
			}
		}
		return strings.NewReplacer(pairs...)
	}()
)

// FromUnicode writes Tibetan script in Wylie. Text in other scripts is put in
// [brackets].
func FromUnicode(tibetan string) string {
	r := scriptReader{rest: []rune(normalizeTibetan.Replace(tibetan))}
	for len(r.rest) > 0 {
		switch c := r.rest[0]; {
		case consonantNames[c] != "":
			r.out.WriteString(spell(r.syllable()))
		case c == ' ' && len(r.rest) > 1 && !isTibetan(r.rest[1]) && !unicode.IsSpace(r.rest[1]): // a space before other text
			r.comment()
		case signNames[c] != "":
			r.out.WriteString(signNames[r.take()])
		case isTibetan(c):
			fmt.Fprintf(&r.out, `\u%04x`, r.take())
		case c == '\n' || c == '\r':
			r.out.WriteRune(r.take())
		default:
			r.comment()
		}
	}
	return r.out.String()
}

type scriptReader struct {
	rest []rune
	out  strings.Builder
}

func isTibetan(c rune) bool { return c >= 0x0F00 && c <= 0x0FFF }

func (r *scriptReader) take() rune {
	c := r.rest[0]
	r.rest = r.rest[1:]
	return c
}

func (r *scriptReader) comment() {
	r.out.WriteByte('[')
	for len(r.rest) > 0 && !isTibetan(r.rest[0]) && r.rest[0] != '\n' && r.rest[0] != '\r' {
		if strings.ContainsRune(`[]\`, r.rest[0]) {
			r.out.WriteByte('\\')
		}
		r.out.WriteRune(r.take())
	}
	r.out.WriteByte(']')
}

// stack is letters on top of one another, with their vowels and marks.
type stack struct {
	letters []string
	vowels  []string
	marks   string
	flagged bool
	// silent marks a prefix or a suffix, which has no "a" of its own.
	silent bool
}

func (r *scriptReader) syllable() (stacks []stack) {
	for len(r.rest) > 0 && consonantNames[r.rest[0]] != "" {
		s := stack{letters: []string{consonantNames[r.take()]}}
		for len(r.rest) > 0 && s.add(r.rest[0]) {
			r.take()
		}
		if len(s.letters) == 1 && s.flagged && flaggedNames[s.letters[0]] != "" {
			s.letters[0], s.flagged = flaggedNames[s.letters[0]], false
		}
		stacks = append(stacks, s)
	}
	return stacks
}

func (s *stack) add(c rune) bool {
	switch last := len(s.vowels) - 1; {
	case fixedFormNames[c] != "":
		s.letters = append(s.letters, fixedFormNames[c])
	case consonantNames[c-subjoinedOffset] != "":
		s.letters = append(s.letters, consonantNames[c-subjoinedOffset])
	case last >= 0 && s.vowels[last] == "A" && vowelNames[string([]rune{longMark, c})] != "":
		s.vowels[last] = vowelNames[string([]rune{longMark, c})]
	case vowelNames[string(c)] != "":
		s.vowels = append(s.vowels, vowelNames[string(c)])
	case c == tsaPhru:
		s.flagged = true
	case finalNames[c] != "":
		s.marks += finalNames[c]
	default:
		return false
	}
	return true
}

// bare is the letter of a stack that has nothing else, or "".
func (s stack) bare() string {
	if len(s.letters) > 1 || len(s.vowels) > 0 || s.marks != "" || s.flagged {
		return ""
	}
	return s.letters[0]
}

func (s stack) String() string {
	text := strings.Join(s.letters, "+")
	switch {
	case text == "a":
		text = ""
	case isNative(s.letters):
		text = strings.Join(s.letters, "")
	}
	if s.flagged {
		text += "^"
	}
	if len(s.vowels) == 0 && !s.silent && !strings.HasSuffix(text, "+a") {
		text += "a"
	}
	return text + strings.Join(s.vowels, "+") + s.marks
}

func spell(stacks []stack) string {
	markSilent(stacks)
	var text strings.Builder
	for i, s := range stacks {
		text.WriteString(s.String())
		// Without the dot, a prefix and its root would read as one stack.
		if i == 0 && s.silent && len(stacks[1].letters) == 1 && subjoinedTo[stacks[1].letters[0]] != nil {
			text.WriteByte('.')
		}
	}
	return text.String()
}

// markSilent finds the prefix and the suffixes of a syllable.
func markSilent(stacks []stack) {
	last := len(stacks) - 1
	if last == 0 {
		return
	}
	root := slices.DeleteFunc(slices.Clone(stacks[1].letters), func(letter string) bool { return letter == "w" })
	stacks[0].silent = prefixes[stacks[0].bare()][strings.Join(root, "+")]
	stacks[last].silent = suffixes[stacks[last].bare()]
	if last > 1 && secondSuffixes[stacks[last].bare()][stacks[last-1].bare()] {
		stacks[last-1].silent = true
	}
	if slices.ContainsFunc(stacks, func(s stack) bool { return !s.silent }) {
		return
	}
	// Every letter could be silent, and one must carry the vowel.
	if last > 2 || last == 2 && prefixedWords[stacks[0].bare()+stacks[1].bare()+stacks[2].bare()] {
		stacks[1].silent = false
	} else {
		stacks[0].silent = false
	}
}

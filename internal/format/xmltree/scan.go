package xmltree

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
)

type scanner struct {
	src string
	pos int
}

func (s *scanner) atEnd() bool { return s.pos >= len(s.src) }

func (s *scanner) at(prefix string) bool { return strings.HasPrefix(s.src[s.pos:], prefix) }

func (s *scanner) take(prefix string) bool {
	if !s.at(prefix) {
		return false
	}
	s.pos += len(prefix)
	return true
}

func (s *scanner) skipSpace() {
	for s.pos < len(s.src) && s.src[s.pos] <= ' ' {
		s.pos++
	}
}

func (s *scanner) fail(format string, args ...any) error {
	return syntaxError(s.src, s.pos, format, args...)
}

func syntaxError(text string, offset int, format string, args ...any) error {
	return plaintext.ErrorAt(fault.Invalid, text, offset, format, args...)
}

func limitError(text string, offset int, format string, args ...any) error {
	return plaintext.ErrorAt(fault.TooLarge, text, offset, format, args...)
}

// between reads from open, at which the scanner stands, past the next end.
func (s *scanner) between(open, end, what string) (string, error) {
	inside, _, closed := strings.Cut(s.src[s.pos+len(open):], end)
	if !closed {
		return "", s.fail("this %s is never closed", what)
	}
	s.pos += len(open) + len(inside) + len(end)
	return inside, nil
}

func (s *scanner) atQuote() bool { return s.at(`"`) || s.at(`'`) }

func (s *scanner) quoted() (string, error) {
	quote := s.src[s.pos : s.pos+1]
	return s.between(quote, quote, "quotation mark")
}

func (s *scanner) name() string {
	start := s.pos
	s.pos += nameLength(s.src[start:])
	return s.src[start:s.pos]
}

// ValidName reports whether name can be the Local of an element or attribute.
func ValidName(name string) bool {
	return name != "" && nameLength(name) == len(name) && !strings.Contains(name, ":")
}

var asciiNameChars = func() (table [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		table[c] = nameChar(c)
	}
	return table
}()

func nameLength(text string) int {
	if first, _ := utf8.DecodeRuneInString(text); !IsNameStart(first) {
		return 0
	}
	for i := 0; i < len(text); {
		if asciiNameChars[text[i]] {
			i++
			continue
		}
		if text[i] < utf8.RuneSelf {
			return i
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if size == 1 || !nameChar(r) {
			return i
		}
		i += size
	}
	return len(text)
}

// IsNameStart reports whether an XML name may begin with r.
func IsNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return r|0x20 >= 'a' && r|0x20 <= 'z' || r == '_' || r == ':'
	}
	return r >= 0xC0 && r <= 0x2FF && r != 0xD7 && r != 0xF7 || r >= 0x370 && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D || r >= 0x2070 && r <= 0x218F || r >= 0x2C00 && r <= 0x2FEF ||
		r >= 0x3001 && r <= 0xD7FF || r >= 0xF900 && r <= 0xFDCF || r >= 0xFDF0 && r <= 0xFFFD ||
		r >= 0x10000 && r <= 0xEFFFF
}

func nameChar(r rune) bool {
	return IsNameStart(r) || r >= '0' && r <= '9' || r == '-' || r == '.' || r == 0xB7 ||
		r >= 0x300 && r <= 0x36F || r == 0x203F || r == 0x2040
}

var metaCharset = regexp.MustCompile(`(?i)<meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)`)

// sniffLength is how far into a file its encoding may be named.
const sniffLength = 4096

func toUTF8(data []byte) (string, error) {
	text, marked, err := plaintext.DecodeUnicode(data)
	if marked {
		return text, err
	}
	start := data[:min(len(data), sniffLength)]
	at := plaintext.XMLEncoding.FindSubmatchIndex(start)
	if at == nil && !utf8.Valid(data) {
		at = metaCharset.FindSubmatchIndex(start)
	}
	if at == nil {
		return text, nil
	}
	label := text[at[2]:at[3]]
	switch page, known := plaintext.CodePage(label); {
	case !known:
		return "", syntaxError(text, at[2], "the encoding %q is unknown", label)
	case page != nil:
		return plaintext.DecodeCodePage(data, page, label)
	}
	return text, nil
}

func checkCharacters(text string) error {
	for i := 0; i < len(text); {
		if c := text[i]; c-' ' < utf8.RuneSelf-' ' || c == '\n' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			return syntaxError(text, i, "the byte 0x%02X is not UTF-8; save the file as UTF-8 or declare its encoding", text[i])
		}
		if r == 0 {
			return syntaxError(text, i, "the character NUL (U+0000) is not allowed in XML")
		}
		if !legal(r) {
			return syntaxError(text, i, "the character %U is not allowed in XML", r)
		}
		i += size
	}
	return nil
}

func legal(r rune) bool {
	return r >= ' ' && r < 0xD800 || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

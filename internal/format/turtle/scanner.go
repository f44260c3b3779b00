package turtle

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/rdf"
)

// scanner reads tokens. Its first error moves it to the end of the text, where
// every rule of the grammar stops.
type scanner struct {
	text string
	pos  int
	err  error
}

func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = plaintext.ErrorAt(fault.Invalid, s.text, offset, format, args...)
	}
	s.pos = len(s.text)
}

func (s *scanner) expected(what string) {
	found := "the end of the file"
	if line, _, _ := strings.Cut(s.rest(), "\n"); !s.done() {
		found = fmt.Sprintf("%.20q", line)
	}
	s.failAt(s.pos, "expected %s, found %s", what, found)
}

func (s *scanner) done() bool   { return s.pos >= len(s.text) }
func (s *scanner) rest() string { return s.text[s.pos:] }
func (s *scanner) peek() byte   { return s.at(s.pos) }

func (s *scanner) at(offset int) byte {
	if offset < len(s.text) {
		return s.text[offset]
	}
	return 0
}

// skip passes white space and comments.
func (s *scanner) skip() {
	for {
		switch s.peek() {
		case ' ', '\t', '\n', '\r':
			s.pos++
		case '#':
			s.while(func(c byte) bool { return c != '\n' && c != '\r' })
		default:
			return
		}
	}
}

func (s *scanner) while(wanted func(byte) bool) (count int) {
	for ; !s.done() && wanted(s.text[s.pos]); s.pos++ {
		count++
	}
	return count
}

func (s *scanner) next() byte {
	s.skip()
	return s.peek()
}

func (s *scanner) take(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.pos++
	return true
}

func (s *scanner) accept(c byte) bool {
	s.skip()
	return s.take(c)
}

func (s *scanner) expect(c byte) {
	if !s.accept(c) {
		s.expected(`"` + string(c) + `"`)
	}
}

func equal(a, b string) bool { return a == b }

// keyword takes a word, unless it is only the start of a prefixed name.
func (s *scanner) keyword(word string, same func(a, b string) bool) bool {
	start := s.pos
	if same(s.prefixName(), word) && s.peek() != ':' {
		return true
	}
	s.pos = start
	return false
}

func (s *scanner) atKeyword(word string) bool {
	if !strings.HasPrefix(s.rest(), word) || isLetter(s.at(s.pos+len(word))) {
		return false
	}
	s.pos += len(word)
	return true
}

func isDigit(c byte) bool        { return c >= '0' && c <= '9' }
func isLetter(c byte) bool       { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isAlphanumeric(c byte) bool { return isLetter(c) || isDigit(c) }
func isHex(c byte) bool          { return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'f' }

func (s *scanner) languageTag() string {
	start := s.pos
	valid := s.while(isLetter) > 0
	for valid && s.take('-') {
		valid = s.while(isAlphanumeric) > 0
	}
	if !valid {
		s.expected("a language tag, such as en or bo-x-ewts")
	}
	return s.text[start:s.pos]
}

func (s *scanner) number() rdf.Term {
	start, datatype := s.pos, rdf.XSDInteger
	_ = s.take('+') || s.take('-')
	digits := s.while(isDigit)
	if s.peek() == '.' && (isDigit(s.at(s.pos+1)) || s.exponentEnd(s.pos+1) > 0) {
		s.pos++
		digits, datatype = digits+s.while(isDigit), rdf.XSDDecimal
	}
	if end := s.exponentEnd(s.pos); end > 0 {
		s.pos, datatype = end, rdf.XSDDouble
	}
	if digits == 0 {
		s.pos = start
		s.expected("an object")
	}
	return rdf.Typed(s.text[start:s.pos], datatype)
}

// exponentEnd is where an exponent at offset ends, or 0 if there is none.
func (s scanner) exponentEnd(offset int) int {
	s.pos = offset
	if !s.take('e') && !s.take('E') {
		return 0
	}
	if _ = s.take('+') || s.take('-'); s.while(isDigit) == 0 {
		return 0
	}
	return s.pos
}

func (s *scanner) quoted() string {
	start, quote := s.pos, s.rest()[:1]
	if long := strings.Repeat(quote, 3); strings.HasPrefix(s.rest(), long) {
		quote = long
	}
	s.pos += len(quote)
	var text strings.Builder
	for from := s.pos; !s.done(); {
		switch c := s.text[s.pos]; {
		case c == quote[0] && strings.HasPrefix(s.rest(), quote):
			text.WriteString(s.text[from:s.pos])
			s.pos += len(quote)
			return text.String()
		case c == '\\':
			text.WriteString(s.text[from:s.pos])
			text.WriteRune(s.escape())
			from = s.pos
		case (c == '\n' || c == '\r') && len(quote) == 1:
			s.failAt(start, "this string is not closed on its line")
		default:
			s.pos++
		}
	}
	s.failAt(start, "this string is never closed")
	return ""
}

func (s *scanner) escape() rune {
	if i := strings.IndexByte(`tbnrf"'\`, s.at(s.pos+1)); i >= 0 {
		s.pos += 2
		return rune("\t\b\n\r\f\"'\\"[i])
	}
	return s.codePoint()
}

// codePoint reads \uXXXX or \UXXXXXXXX.
func (s *scanner) codePoint() rune {
	if r, _, rest, err := strconv.UnquoteChar(s.rest(), 0); err == nil && s.at(s.pos+1)|0x20 == 'u' {
		s.pos = len(s.text) - len(rest)
		return r
	}
	s.expected("a valid escape")
	return utf8.RuneError
}

package css

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/format/plaintext"
)

var charsetRule = regexp.MustCompile(`^\s*(?i:@charset)\s*["']([^"']+)["']\s*;\s*`)

// Decode reads a sheet by its byte-order mark, else its @charset rule, else as
// UTF-8 or, failing that, Windows-1252. The result has no such rule, and its
// lines end in line feeds.
func Decode(data []byte) (string, error) {
	page, mark := plaintext.Sniff(data)
	if page == nil {
		page = guessEncoding(data)
	}
	text, err := page.NewDecoder().String(string(data[mark:]))
	return charsetRule.ReplaceAllString(strings.ReplaceAll(plaintext.UnixLines(text), "\x00", ""), ""), err
}

// CodePage is the encoding that a sheet's @charset rule names, or nil if that
// is none, unknown or Unicode.
func CodePage(data []byte) encoding.Encoding {
	rule := charsetRule.FindSubmatch(data)
	if rule == nil {
		return nil
	}
	page, _ := plaintext.CodePage(string(rule[1]))
	return page
}

func guessEncoding(data []byte) encoding.Encoding {
	if page := CodePage(data); page != nil {
		return page
	}
	// One stray byte does not make UTF-8 another encoding. A byte-order mark counts as a character.
	if bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }) {
		return unicode.UTF8
	}
	return charmap.Windows1252
}

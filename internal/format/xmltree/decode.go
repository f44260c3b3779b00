package xmltree

import (
	"regexp"
	"unicode/utf8"

	"pressmark/internal/format/plaintext"
)

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?(?i:xml)\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)`)
	metaCharset      = regexp.MustCompile(`(?i)<meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)`)
)

// sniffLength is how far into a file its encoding may be named.
const sniffLength = 4096

func toUTF8(data []byte) (string, error) {
	text, marked, err := plaintext.DecodeUnicode(data)
	if marked {
		return text, err
	}
	start := data[:min(len(data), sniffLength)]
	at := declaredEncoding.FindSubmatchIndex(start)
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

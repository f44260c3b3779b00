package xmltree

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?(?i:xml)\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)`)
	metaCharset      = regexp.MustCompile(`(?i)<meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)`)
)

// sniffLength is how far into a file its encoding may be named.
const sniffLength = 4096

// decode returns a document as UTF-8 of legal characters with LF line ends.
func decode(data []byte) (string, error) {
	text, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	return normalize(text)
}

func normalize(text string) (string, error) {
	text = unixLines(text)
	return text, checkCharacters(text)
}

func unixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// DecodeUnicode reads text that a byte order mark or its zero bytes show to be
// UTF-16 or UTF-8, and reports whether they do. Other text comes back as it is.
// Its error is a *SyntaxError.
func DecodeUnicode(data []byte) (text string, marked bool, err error) {
	wide, mark := Sniff(data)
	if wide == nil {
		return string(data[mark:]), mark > 0, nil
	}
	text, err = fromUTF16(data[mark:], wide)
	return text, true, err
}

// Sniff reads the first four bytes of a document. It gives their order if they
// are UTF-16, and the length of the byte order mark if they have one.
func Sniff(start []byte) (wide binary.ByteOrder, mark int) {
	switch {
	case bytes.HasPrefix(start, []byte("\xEF\xBB\xBF")):
		return nil, 3
	case bytes.HasPrefix(start, []byte("\xFF\xFE")):
		return binary.LittleEndian, 2
	case bytes.HasPrefix(start, []byte("\xFE\xFF")):
		return binary.BigEndian, 2
	case len(start) >= 4 && start[0] != 0 && start[1] == 0:
		return binary.LittleEndian, 0
	case len(start) >= 4 && start[0] == 0 && start[1] != 0:
		return binary.BigEndian, 0
	}
	return nil, 0
}

func toUTF8(data []byte) (string, error) {
	text, marked, err := DecodeUnicode(data)
	if marked {
		return text, err
	}
	start := data[:min(len(data), sniffLength)]
	label := declaredEncoding.FindSubmatch(start)
	if label == nil && !utf8.Valid(data) {
		label = metaCharset.FindSubmatch(start)
	}
	if label == nil {
		return text, nil
	}
	return fromLabelled(text, string(label[1]))
}

func fromLabelled(text, label string) (string, error) {
	// A declaration that could be read byte by byte is not in UTF-16.
	if lower := strings.ToLower(label); strings.HasPrefix(lower, "utf-16") || lower == "utf16" || lower == "utf-8" || lower == "utf8" {
		return text, nil
	}
	charset := findEncoding(label)
	if charset == nil {
		return "", syntaxError(text, strings.Index(text, label), "the encoding %q is unknown", label)
	}
	decoded, err := charset.NewDecoder().String(text)
	if at := strings.IndexRune(decoded, utf8.RuneError); at >= 0 {
		return "", syntaxError(decoded, at, "the bytes here are not %s, as the file says they are", label)
	}
	if err != nil {
		return "", syntaxError(decoded, len(decoded), "cannot read the text as %s: %v", label, err)
	}
	return decoded, nil
}

// findEncoding prefers the names of the web, where iso-8859-1 is windows-1252.
func findEncoding(label string) encoding.Encoding {
	if charset, err := htmlindex.Get(label); err == nil && charset != encoding.Replacement {
		return charset
	}
	charset, _ := ianaindex.IANA.Encoding(label)
	return charset
}

func fromUTF16(data []byte, order binary.ByteOrder) (string, error) {
	text := make([]byte, 0, len(data)/2)
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == utf8.RuneError {
				break
			}
			data = data[2:]
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		return "", syntaxError(string(text), len(text), "the bytes here are not UTF-16")
	}
	return string(text), nil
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
		if !legal(r) {
			return syntaxError(text, i, "the character %s is not allowed in XML", characterName(r))
		}
		i += size
	}
	return nil
}

func characterName(r rune) string {
	if r == 0 {
		return "NUL (U+0000)"
	}
	return fmt.Sprintf("%U", r)
}

func legal(r rune) bool {
	return r >= ' ' && r < 0xD800 || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

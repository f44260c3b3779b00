// Package plaintext decodes text files as editors and spreadsheets save them,
// and finds lines and columns in them. Its errors are fault.Invalid, with the position.
package plaintext

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"pressmark/internal/fault"
)

// Decode reads UTF-8, UTF-16 or UTF-32. A byte-order mark decides; then
// charset, if it is not empty; then the pattern of the bytes. Legacy code pages
// cannot be told apart, so without a charset they are refused.
func Decode(data []byte, charset string) (string, error) {
	charset = strings.ToLower(strings.TrimSpace(charset))
	switch form, bom := readBOM(data); {
	case form != nil:
		return form.decode(data[bom:])
	case bom > 0:
		return checkUTF8(string(data[bom:]))
	}
	if i := slices.IndexFunc(wideForms, func(f *wideForm) bool { return f.name == charset }); i >= 0 {
		return wideForms[i].decode(data)
	}
	if form := guessForm(data); form != nil {
		return form.decode(data)
	}
	switch page, known := CodePage(cmp.Or(charset, "utf-8")); {
	case !known:
		return "", fault.New(fault.Invalid, "the charset %q is not known; save the file as UTF-8", charset)
	case page != nil:
		return DecodeCodePage(data, page, charset)
	}
	return checkUTF8(string(data))
}

func checkUTF8(text string) (string, error) {
	if utf8.ValidString(text) {
		return text, nil
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 {
			return "", ErrorAt(fault.Invalid, text, at, "byte 0x%02X is not UTF-8, and the encoding is ambiguous: "+
				"it could be Windows-1252, GBK or another code page. Save the file as UTF-8, or name its charset", text[at])
		}
		at += size
	}
}

// CodePage finds the encoding that a label names. It prefers the names of the
// web, where iso-8859-1 is windows-1252. For any form of Unicode page is nil,
// since the bytes show which one it is and labels are often wrong.
func CodePage(label string) (page encoding.Encoding, known bool) {
	if unicodeLabel.MatchString(label) {
		return nil, true
	}
	if page, err := htmlindex.Get(label); err == nil && page != encoding.Replacement {
		if name, _ := htmlindex.Name(page); unicodeLabel.MatchString(name) {
			return nil, true
		}
		return page, true
	}
	page, _ = ianaindex.IANA.Encoding(label)
	return page, page != nil
}

var unicodeLabel = regexp.MustCompile(`^(?i)utf-?(8|16|32)`)

// XMLEncoding finds the label in an XML declaration.
var XMLEncoding = regexp.MustCompile(`^\s*<\?(?i:xml)\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)`)

// DecodeCodePage refuses the bytes that page, which label names, does not have.
func DecodeCodePage(data []byte, page encoding.Encoding, label string) (string, error) {
	text, err := page.NewDecoder().String(string(data))
	if before, _, broken := strings.Cut(text, "\uFFFD"); broken || err != nil {
		return "", ErrorAt(fault.Invalid, text, len(before), "these bytes are not %s; save the file as UTF-8", label)
	}
	return text, nil
}

// UnixLines ends every line with a line feed alone.
func UnixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// Position gives the line and the column, from 1, of a byte offset in text.
func Position(text string, offset int) (line, column int) {
	before := text[:min(offset, len(text))]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return breaks + 1, utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]) + 1
}

// ErrorAt makes a fault that starts with the Position of offset in text.
func ErrorAt(kind fault.Kind, text string, offset int, format string, args ...any) error {
	line, column := Position(text, offset)
	return fault.New(kind, "line %d, column %d: %s", line, column, fmt.Sprintf(format, args...))
}

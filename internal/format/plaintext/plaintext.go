// Package plaintext decodes text files as editors and spreadsheets save them,
// and finds lines and columns in them. Its errors are fault.Invalid, with the position.
package plaintext

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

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

// wideForm is UTF-16 or UTF-32 in one byte order.
type wideForm struct {
	name, bom string
	width     int
	order     binary.ByteOrder
	lenient   encoding.Encoding
}

var (
	utf32LE = &wideForm{"utf-32le", "\xFF\xFE\x00\x00", 4, binary.LittleEndian, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	utf32BE = &wideForm{"utf-32be", "\x00\x00\xFE\xFF", 4, binary.BigEndian, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	utf16LE = &wideForm{"utf-16le", "\xFF\xFE", 2, binary.LittleEndian, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16BE = &wideForm{"utf-16be", "\xFE\xFF", 2, binary.BigEndian, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}

	// The byte-order mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
	wideForms = []*wideForm{utf32LE, utf32BE, utf16LE, utf16BE}
)

// DecodeUnicode reads markup or style whose first bytes show it to be Unicode,
// and reports whether they do. Other text comes back as it is.
func DecodeUnicode(data []byte) (text string, isUnicode bool, err error) {
	form, bom := formAtStart(data)
	if form == nil {
		return string(data[bom:]), bom > 0, nil
	}
	text, err = form.decode(data[bom:])
	return text, true, err
}

// Sniff reads the first four bytes of markup or style. It gives their encoding
// if that is UTF-16 or UTF-32, and the length of the byte-order mark if any.
func Sniff(start []byte) (wide encoding.Encoding, bom int) {
	form, bom := formAtStart(start)
	if form == nil {
		return nil, bom
	}
	return form.lenient, bom
}

// formAtStart assumes that text without a byte-order mark begins with an ASCII character.
func formAtStart(start []byte) (form *wideForm, bom int) {
	switch form, bom = readBOM(start); {
	case bom > 0 || len(start) < 4:
		return form, bom
	case start[0] != 0 && start[1] == 0:
		return utf16LE, 0
	case start[0] == 0 && start[1] != 0:
		return utf16BE, 0
	}
	return nil, 0
}

// readBOM reads a byte-order mark. That of UTF-8 has a length and no form.
func readBOM(start []byte) (form *wideForm, length int) {
	const utf8BOM = "\uFEFF"
	if bytes.HasPrefix(start, []byte(utf8BOM)) {
		return nil, len(utf8BOM)
	}
	for _, form := range wideForms {
		if bytes.HasPrefix(start, []byte(form.bom)) {
			return form, len(form.bom)
		}
	}
	return nil, 0
}

// guessForm guesses the encoding of text in any script, by the zero bytes of
// its ASCII characters: separators and line ends are ASCII in all.
func guessForm(data []byte) (best *wideForm) {
	data = data[:min(len(data), 4096)]
	if bytes.Count(data, []byte{0}) < min(8, max(1, len(data)/8)) {
		return nil
	}
	most := 0
	for _, form := range wideForms {
		if score := form.asciiBytes(data); score > most {
			best, most = form, score
		}
	}
	return best
}

func (f *wideForm) asciiBytes(data []byte) (n int) {
	for ; len(data) >= f.width; data = data[f.width:] {
		switch r := f.unit(data); {
		case r <= 0 || r > utf8.MaxRune:
			return 0
		case r < utf8.RuneSelf:
			n += f.width
		}
	}
	return n
}

func (f *wideForm) unit(data []byte) rune {
	switch {
	case len(data) < f.width:
		return -1
	case f.width == 2:
		return rune(f.order.Uint16(data))
	}
	return rune(f.order.Uint32(data))
}

func (f *wideForm) decode(data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data) / f.width)
	for ; len(data) > 0; data = data[f.width:] {
		r := f.unit(data)
		if f.width == 2 && utf16.IsSurrogate(r) {
			if pair := utf16.DecodeRune(r, f.unit(data[2:])); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			return "", ErrorAt(fault.Invalid, text.String(), text.Len(), "the %s text is damaged or cut short", strings.ToUpper(f.name))
		}
		text.WriteRune(r)
	}
	return text.String(), nil
}

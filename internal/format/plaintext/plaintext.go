// Package plaintext decodes text files as editors and spreadsheets save them.
package plaintext

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"pressmark/internal/fault"
)

// Decode reads UTF-8, UTF-16 or UTF-32. A byte-order mark decides; then
// charset, if it is not empty; then the pattern of the bytes. Legacy code pages
// cannot be told apart, so without a charset they are refused, with the place.
func Decode(data []byte, charset string) (string, error) {
	for _, form := range wideForms {
		if rest, ok := bytes.CutPrefix(data, []byte(form.mark)); ok {
			return form.decode(rest)
		}
	}
	if rest, ok := bytes.CutPrefix(data, []byte("\uFEFF")); ok {
		return checkUTF8(string(rest))
	}
	if charset = strings.ToLower(strings.TrimSpace(charset)); charset != "" && charset != "utf-8" && charset != "utf8" {
		return decodeNamed(data, charset)
	}
	if form, ok := sniff(data); ok {
		return form.decode(data)
	}
	return checkUTF8(string(data))
}

// Place gives the line and the column, from 1, of a byte offset in text.
func Place(text string, offset int) (line, column int) {
	before := text[:offset]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return breaks + 1, utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]) + 1
}

func refuse(before, format string, args ...any) error {
	line, column := Place(before, len(before))
	return fault.New(fault.Invalid, "line %d, column %d: "+format, append([]any{line, column}, args...)...)
}

func checkUTF8(text string) (string, error) {
	if utf8.ValidString(text) {
		return text, nil
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 {
			return "", refuse(text[:at], "byte 0x%02X is not UTF-8, and the encoding is ambiguous: "+
				"it could be Windows-1252, GBK or another code page. Save the file as UTF-8, or name its charset", text[at])
		}
		at += size
	}
}

func decodeNamed(data []byte, charset string) (string, error) {
	for _, form := range wideForms {
		if form.name == charset {
			return form.decode(data)
		}
	}
	if form, ok := sniff(data); ok {
		return form.decode(data)
	}
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return "", fault.New(fault.Invalid, "the charset %q is not known; save the file as UTF-8", charset)
	}
	text, err := encoding.NewDecoder().String(string(data))
	if before, _, broken := strings.Cut(text, "\uFFFD"); broken || err != nil {
		return "", refuse(before, "these bytes are not %s; save the file as UTF-8", charset)
	}
	return text, nil
}

type wideForm struct {
	name, mark string
	width      int
	order      binary.ByteOrder
}

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
var wideForms = []wideForm{
	{"utf-32le", "\xFF\xFE\x00\x00", 4, binary.LittleEndian},
	{"utf-32be", "\x00\x00\xFE\xFF", 4, binary.BigEndian},
	{"utf-16le", "\xFF\xFE", 2, binary.LittleEndian},
	{"utf-16be", "\xFE\xFF", 2, binary.BigEndian},
}

func (f wideForm) unit(data []byte) rune {
	switch {
	case len(data) < f.width:
		return -1
	case f.width == 2:
		return rune(f.order.Uint16(data))
	}
	return rune(f.order.Uint32(data))
}

func (f wideForm) decode(data []byte) (string, error) {
	var text strings.Builder
	for ; len(data) > 0; data = data[f.width:] {
		r := f.unit(data)
		if f.width == 2 && utf16.IsSurrogate(r) {
			if pair := utf16.DecodeRune(r, f.unit(data[2:])); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			return "", refuse(text.String(), "the %s text is damaged or cut short", strings.ToUpper(f.name))
		}
		text.WriteRune(r)
	}
	return text.String(), nil
}

// sniff finds a wide encoding without a mark by the zero bytes of its ASCII
// characters: separators and line ends are ASCII in any script.
func sniff(data []byte) (best wideForm, found bool) {
	data = data[:min(len(data), 4096)]
	if bytes.Count(data, []byte{0}) < min(8, max(1, len(data)/8)) {
		return best, false
	}
	most := 0
	for _, form := range wideForms {
		if score := form.asciiBytes(data); score > most {
			best, most = form, score
		}
	}
	return best, most > 0
}

func (f wideForm) asciiBytes(data []byte) (n int) {
	for ; len(data) >= f.width; data = data[f.width:] {
		switch r := f.unit(data); {
		case r == 0 || r < 0 || r > utf8.MaxRune:
			return 0
		case r < utf8.RuneSelf:
			n += f.width
		}
	}
	return n
}

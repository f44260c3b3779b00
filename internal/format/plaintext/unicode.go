package plaintext

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pressmark/internal/fault"
)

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

// UnicodeReader turns a stream whose first bytes show it to be Unicode into plain
// UTF-8. Any other is left as it is, and marked is false.
func UnicodeReader(r io.Reader) (text io.Reader, marked bool) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	start, _ := buffered.Peek(4) // a failure comes again with the next read
	wide, bom := Sniff(start)
	if _, _ = buffered.Discard(bom); wide == nil {
		return buffered, bom > 0
	}
	return wide.NewDecoder().Reader(buffered), true
}

// WithoutNULs lets a pattern in ASCII match the start of a file in UTF-16 or UTF-32 too.
func WithoutNULs(start []byte) []byte { return bytes.ReplaceAll(start, []byte{0}, nil) }

// StartsWithTag reports whether a file, in any encoding, starts as XML and HTML do.
func StartsWithTag(start []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(start, "\x00\ufeff\xff\xfe \t\r\n"), []byte("<"))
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

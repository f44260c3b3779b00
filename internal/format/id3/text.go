package id3

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/language"

	"pressmark/internal/format/plaintext"
)

// Values decodes a frame. Programs write the code page of their user's language where
// the standard has Latin-1, so such a frame is readable only if lang, a tag, tells which.
func (t Tag) Values(id, lang string) (values []string, readable bool) {
	frame := t[id]
	if frame == nil {
		return nil, true
	}
	var text string
	const utf16, utf16BigEndian = 1, 2
	switch data := frame[1:]; {
	case frame[0] == utf16, frame[0] == utf16BigEndian:
		text, readable = decodeUTF16(data, frame[0] == utf16BigEndian), true
	case utf8.Valid(data):
		text, readable = string(data), true
	default:
		text, readable = decodeCodePage(data, lang)
	}
	for value := range strings.SplitSeq(text, "\x00") {
		if value = strings.Trim(value, "\uFEFF "); value != "" && readable {
			values = append(values, value)
		}
	}
	return values, readable
}

// decodeUTF16 lets each value have a byte-order mark of its own.
func decodeUTF16(data []byte, bigEndian bool) string {
	var text strings.Builder
	var value []byte
	for unit := range slices.Chunk(slices.Concat(data[:len(data)&^1], []byte{0, 0}), 2) {
		switch {
		case bytes.Equal(unit, []byte{0xFE, 0xFF}), bytes.Equal(unit, []byte{0xFF, 0xFE}):
			bigEndian = unit[0] == 0xFE
		case bytes.Equal(unit, []byte{0, 0}):
			decoded, _ := unicode.UTF16(unicode.Endianness(!bigEndian), unicode.IgnoreBOM).NewDecoder().Bytes(value) // it replaces what it cannot read
			text.Write(append(decoded, 0))
			value = nil
		default:
			value = append(value, unit...)
		}
	}
	return text.String()
}

// codePages names those of Windows, by language or else by script.
var codePages = map[string]string{
	"cs": "cp1250", "hr": "cp1250", "hu": "cp1250", "pl": "cp1250", "ro": "cp1250", "sk": "cp1250", "sl": "cp1250",
	"tr": "cp1254", "et": "cp1257", "lt": "cp1257", "lv": "cp1257", "vi": "cp1258",
	"Cyrl": "cp1251", "Grek": "cp1253", "Hebr": "cp1255", "Arab": "cp1256", "Thai": "windows-874",
	"Jpan": "shift_jis", "Hans": "gbk", "Hant": "big5", "Kore": "euc-kr",
}

// notWestern finds more letters outside ASCII in a row than a Western word has.
var notWestern = regexp.MustCompile(`[^\x00-\x7F]{4}|(^|[\x00 ])[^\x00-\x7F]{3}($|[\x00 ])|\x{FFFD}|[ƒ‚]`)

func decodeCodePage(data []byte, lang string) (text string, readable bool) {
	if page := codePageOf(lang); page != nil {
		text, err := plaintext.DecodeCodePage(data, page, lang)
		return text, err == nil
	}
	text, err := charmap.Windows1252.NewDecoder().String(string(data))
	return text, err == nil && !notWestern.MatchString(text)
}

func codePageOf(lang string) encoding.Encoding {
	tag := language.Make(lang)
	base, _ := tag.Base()
	script, _ := tag.Script()
	for _, key := range []string{base.String(), script.String()} {
		if label, known := codePages[key]; known {
			page, _ := plaintext.CodePage(label)
			return page
		}
	}
	return nil
}

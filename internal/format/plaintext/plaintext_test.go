package plaintext_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
)

func TestUnicodeInAnyForm(t *testing.T) {
	for _, text := range []string{"a,b\n", "དཀར་ཆག\nid,名稱,𠀀,一\n1,2,3,4\n"} {
		for name, form := range map[string]encoding.Encoding{
			"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM,
			"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
			"UTF-16LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			"UTF-32LE": utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32LE with a mark": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		} {
			data, err := form.NewEncoder().Bytes([]byte(text))
			require.NoError(t, err)
			got, err := plaintext.Decode(data, "")
			require.NoError(t, err, name)
			assert.Equal(t, text, got, name)
		}
	}
}

func TestNamedCharset(t *testing.T) {
	got, err := plaintext.Decode([]byte("caf\xE9"), "Windows-1252")
	require.NoError(t, err)
	assert.Equal(t, "café", got)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ data, charset, want string }{
		{"a\r\nཀ caf\xE9", "", "line 2, column 6: byte 0xE9 is not UTF-8, and the encoding is ambiguous"},
		{"\xFF\xFEa\x00b", "", "line 1, column 2: the UTF-16LE text is damaged"},
		{"\xFF\xFE\x00\xD8a\x00", "", "line 1, column 1: the UTF-16LE text is damaged"},
		{"a\x81", "shift_jis", "line 1, column 2: these bytes are not shift_jis"},
		{"a", "runes", `the charset "runes" is not known`},
	} {
		_, err := plaintext.Decode([]byte(c.data), c.charset)
		assert.ErrorContains(t, err, c.want)
		assert.True(t, fault.Is(err, fault.Invalid))
	}
}

package css

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var charsetRule = regexp.MustCompile(`^\s*(?i:@charset)\s*["']([^"']+)["']\s*;\s*`)

// Decode reads a sheet by its byte-order mark, else its @charset rule, else as
// UTF-8 or, failing that, Windows-1252. The result has no such rule, and its
// lines end in line feeds.
func Decode(data []byte) (string, error) {
	decoded, _, err := transform.Bytes(unicode.BOMOverride(encodingOf(data).NewDecoder()), data)
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "").Replace(string(decoded))
	return charsetRule.ReplaceAllString(text, ""), err
}

func encodingOf(data []byte) encoding.Encoding {
	switch {
	case len(data) > 1 && data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case len(data) > 1 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	if rule := charsetRule.FindSubmatch(data); rule != nil {
		label := strings.ToLower(string(rule[1]))
		if declared, err := htmlindex.Get(label); err == nil && !strings.HasPrefix(label, "utf") {
			return declared
		}
	}
	// One stray byte does not make UTF-8 another encoding.
	if bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }) {
		return unicode.UTF8
	}
	return charmap.Windows1252
}

package id3_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/format/id3"
)

func size(text string) string { return string([]byte{0, 0, 0, byte(len(text))}) }

func tag(version, flags byte, body string) []byte {
	return []byte("ID3" + string([]byte{version, 0, flags}) + size(body) + body + "\xFF\xFBaudio")
}

func artist(data string) string { return "TPE1" + size(data) + "\x00\x00" + data }

func TestEncodings(t *testing.T) {
	for _, c := range []struct{ frame, lang, want string }{
		{"\x01\xFF\xFEA\x00\x00\x01\x00\x00\xFF\xFEB\x00", "", "AĀ|B"},
		{"\x01\xFE\xFF\x00A\x00\x00\xFF\xFEB\x00\x00\x00C\x00\x00\x00", "", "A|B|C"},
		{"\x02\x00A\x00\x00\xD8\x3D\xDE\x00", "", "A|😀"},
		{"\x03Zoë\x00AC/DC\x00", "", "Zoë|AC/DC"},
		{"\x00Zoë", "ru", "Zoë"},
		{"\x00Bront\xEB\x92s cr\xE9\xE9e", "", "Brontë’s créée"},
		{"\x00\xD7\xE5\xF5\xEE\xE2", "ru", "Чехов"},
		{"\x00\xC8apek", "cs", "Čapek"},
		{"\x00\xC2\xB3\xD1\xB8\xCF\xC8\xC9\xFA", "zh", "鲁迅先生"},
		{"\x00\x89\xC4\x96\xDA", "ja-JP", "夏目"},
	} {
		values, readable := id3.Read(tag(4, 0, artist(c.frame))).Values(id3.Artist, c.lang)
		assert.True(t, readable, c.want)
		assert.Equal(t, c.want, strings.Join(values, "|"))
	}
	for _, frame := range []string{"\x00\xD7\xE5\xF5\xEE\xE2", "\x00\x89\xC4\x96\xDA", "\x00\xCB\xE5\xE2"} {
		values, readable := id3.Read(tag(3, 0, artist(frame))).Values(id3.Artist, "en")
		assert.False(t, readable)
		assert.Empty(t, values)
	}
}

func TestVersionsAndFlags(t *testing.T) {
	for name, file := range map[string][]byte{
		"2.2":                   tag(2, 0, "TP1\x00\x00\x05\x01\xFF\xFEA\x00"),
		"2.3, unsynchronised":   tag(3, 0x80, "TPE1\x00\x00\x00\x05\x00\x00\x01\xFF\x00\xFEA\x00"),
		"2.3, extended":         tag(3, 0x40, "\x00\x00\x00\x06\x00\x00\x00\x00\x00\x00"+artist("\x00A")),
		"2.4, extended":         tag(4, 0x40, "\x00\x00\x00\x06\x01\x00"+artist("\x00A")),
		"2.4, with its length":  tag(4, 0x80, "TPE1\x00\x00\x00\x0A\x00\x03\x00\x00\x00\x05\x01\xFF\x00\xFEA\x00"),
		"before a cut-off part": tag(3, 0, artist("\x00A")+"APIC\x7F\x00\x00\x00\x00\x00picture"),
	} {
		values, _ := id3.Read(file).Values(id3.Artist, "")
		assert.Equal(t, []string{"A"}, values, name)
		for end := range file {
			id3.Read(file[:end]).Values(id3.Artist, "")
		}
	}
}

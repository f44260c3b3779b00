package xmltree

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// escapes marks the bytes that may need escaping.
type escapes [256]bool

var (
	textEscapes      = escapesOf("&<>\r")
	attributeEscapes = escapesOf("&<>\"\r\n\t")

	references = [utf8.RuneSelf]string{
		'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;",
	}

	// To an HTML parser a processing instruction ends at the first ">".
	instructionEscaper = strings.NewReplacer("<", "&lt;", ">", "&gt;")
)

func escapesOf(special string) (table escapes) {
	for c := range rune(len(table)) {
		table[c] = c >= utf8.RuneSelf || !legal(c) || strings.ContainsRune(special, c)
	}
	return table
}

// appendEscaped writes U+FFFD for what XML cannot hold.
func appendEscaped(out []byte, text string, table *escapes) []byte {
	start := 0
	for i := 0; i < len(text); {
		if !table[text[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if size == 1 || !legal(r) {
			out = append(out, text[start:i]...)
			out = append(out, replacement(r, out, table)...)
			start = i + size
		}
		i += size
	}
	return append(out, text[start:]...)
}

func replacement(r rune, before []byte, table *escapes) string {
	switch {
	case r == '>' && table == &textEscapes && !bytes.HasSuffix(before, []byte("]]")):
		return ">" // HTML reads no references in a style element, where ">" is common
	case r < utf8.RuneSelf && references[r] != "":
		return references[r]
	}
	return string(utf8.RuneError)
}

// safeComment spaces out what would end a comment early for either parser.
func safeComment(text string, inRawText bool) string {
	for strings.Contains(text, "--") {
		text = strings.ReplaceAll(text, "--", "- -")
	}
	if strings.HasPrefix(text, ">") || strings.HasPrefix(text, "->") {
		text = " " + text
	}
	if strings.HasSuffix(text, "-") {
		text += " "
	}
	if inRawText {
		text = strings.ReplaceAll(text, "</", "< /")
	}
	return text
}

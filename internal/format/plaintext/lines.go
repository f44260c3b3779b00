package plaintext

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
)

// UnixLines ends every line with a line feed alone.
func UnixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// Place gives the line and the column, from 1, of a byte offset in text.
func Place(text string, offset int) (line, column int) {
	before := text[:min(offset, len(text))]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return breaks + 1, utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]) + 1
}

// ErrorAt makes a fault that starts with the Position of offset in text.
func ErrorAt(kind fault.Kind, text string, offset int, format string, args ...any) error {
	line, column := Place(text, offset)
	return fault.New(kind, "line %d, column %d: %s", line, column, fmt.Sprintf(format, args...))
}

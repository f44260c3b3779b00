package xmltree

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
)

// SyntaxError says where and why a document is not XML. It reaches the caller
// wrapped in a fault.Invalid, so use errors.As.
type SyntaxError struct {
	Line, Column int // from 1; the column counts characters
	Message      string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

func syntaxError(text string, offset int, format string, args ...any) error {
	return fault.New(fault.Invalid, "%w", locate(text, offset, fmt.Sprintf(format, args...)))
}

func limitError(text string, offset int, format string, args ...any) error {
	return fault.New(fault.TooLarge, "%v", locate(text, offset, fmt.Sprintf(format, args...)))
}

func locate(text string, offset int, message string) *SyntaxError {
	before := text[:max(0, min(offset, len(text)))]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return &SyntaxError{strings.Count(before, "\n") + 1, utf8.RuneCountInString(line) + 1, message}
}

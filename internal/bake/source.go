package bake

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
	"pressmark/internal/format/css"
	"pressmark/internal/format/plaintext"
)

// source is a recipe's text. Positions in it are byte offsets.
type source struct{ name, text string }

func newSource(name string, data []byte) (*source, error) {
	text, _, err := plaintext.DecodeUnicode(data)
	if page := css.CodePage(data); page != nil {
		text, err = page.NewDecoder().String(text)
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s, %w", name, err)
	}
	s := &source{name, strings.ReplaceAll(plaintext.UnixLines(text), "\f", " ")}
	for at, r := range s.text {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(s.text[at:], "\uFFFD") {
			return nil, s.errorAt(fault.Invalid, at, fmt.Sprintf("the byte 0x%02X is not text in UTF-8", s.text[at]))
		}
	}
	return s, nil
}

func (s *source) warningAt(at int, message string) Warning {
	line, column := plaintext.Position(s.text, at)
	return Warning{Recipe: s.name, Line: line, Column: column, Message: message}
}

func (s *source) errorAt(kind fault.Kind, at int, message string) error {
	return fault.New(kind, "%s", s.warningAt(at, message))
}

// reject ends the compilation.
func (s *source) reject(at int, format string, args ...any) {
	panic(failure{s.errorAt(fault.Invalid, at, fmt.Sprintf(format, args...))})
}

// failure is the panic value that carries an error out of a deep recursion to catch.
type failure struct{ err error }

func catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case failure:
		*err = caught.err
	default:
		panic(caught)
	}
}

// Warning is a problem in a recipe that does not stop the bake.
type Warning struct {
	Recipe       string
	Line, Column int
	Message      string
}

func (w Warning) String() string {
	return fmt.Sprintf("%s, line %d, column %d: %s", w.Recipe, w.Line, w.Column, w.Message)
}

// maxWarnings is how many warnings are listed; the rest are counted.
const maxWarnings = 100

type warningLog struct {
	source        *source
	warnings      []Warning
	unlisted, end int
}

func (l *warningLog) warn(at int, format string, args ...any) {
	if len(l.warnings) == maxWarnings {
		l.unlisted, l.end = l.unlisted+1, at
		return
	}
	l.warnings = append(l.warnings, l.source.warningAt(at, fmt.Sprintf(format, args...)))
}

func (l *warningLog) list() []Warning {
	if l.unlisted == 0 {
		return l.warnings
	}
	return append(l.warnings, l.source.warningAt(l.end, fmt.Sprintf("%d more warnings are not listed", l.unlisted)))
}

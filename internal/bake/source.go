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
	line, column := plaintext.Place(s.text, at)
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

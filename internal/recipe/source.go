package recipe

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"pressmark/internal/fault"
	"pressmark/internal/xmltree"
)

// source is a recipe's text. Places in it are byte offsets.
type source struct{ name, text string }

var (
	charsetRule = regexp.MustCompile(`^(?i:@charset)\s+["']([\w:.-]+)["']`)
	lineEnds    = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\f", " ")
)

func newSource(name string, data []byte) (*source, error) {
	text, marked, err := xmltree.DecodeUnicode(data)
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s, %w", name, err)
	}
	if !marked {
		text = fromCharset(text)
	}
	s := &source{name, lineEnds.Replace(text)}
	for at, r := range s.text {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(s.text[at:], "\uFFFD") {
			return nil, s.errorAt(fault.Invalid, at, fmt.Sprintf("the byte 0x%02X is not text in UTF-8", s.text[at]))
		}
	}
	return s, nil
}

// fromCharset decodes text that starts with an @charset rule.
func fromCharset(text string) string {
	label := charsetRule.FindStringSubmatch(text)
	if label == nil || strings.HasPrefix(strings.ToLower(label[1]), "utf") {
		return text
	}
	if charset, err := htmlindex.Get(label[1]); err == nil {
		if decoded, err := charset.NewDecoder().String(text); err == nil {
			return decoded
		}
	}
	return text
}

func (s *source) note(at int, message string) Warning {
	before := s.text[:at]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return Warning{Recipe: s.name, Line: strings.Count(before, "\n") + 1, Column: column, Message: message}
}

func (s *source) errorAt(kind fault.Kind, at int, message string) error {
	return fault.New(kind, "%s", s.note(at, message))
}

// reject ends the compilation.
func (s *source) reject(at int, format string, args ...any) {
	panic(failure{s.errorAt(fault.Invalid, at, fmt.Sprintf(format, args...))})
}

// failure carries an error from deep in a recursion up to catch.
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

// Warning is something in a recipe that did not work and stopped nothing.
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

type log struct {
	source        *source
	warnings      []Warning
	unlisted, end int
}

func (l *log) full() bool { return len(l.warnings) == maxWarnings }

func (l *log) warn(at int, format string, args ...any) {
	if l.full() {
		l.unlisted, l.end = l.unlisted+1, at
		return
	}
	l.warnings = append(l.warnings, l.source.note(at, fmt.Sprintf(format, args...)))
}

func (l *log) list() []Warning {
	if l.unlisted == 0 {
		return l.warnings
	}
	return append(l.warnings, l.source.note(l.end, fmt.Sprintf("%d more warnings are not listed", l.unlisted)))
}

package bake

import "fmt"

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

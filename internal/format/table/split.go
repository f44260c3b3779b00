package table

import (
	"strings"

	"pressmark/internal/fault"
)

// splitter cuts text into records. encoding/csv either refuses a quote inside
// a bare cell, which TSV files have, or lets an open quote swallow the file.
type splitter struct {
	rest, separator string
	line            int
	err             error
}

func (s *splitter) record() (cells []string) {
	for more := true; more; s.rest, more = strings.CutPrefix(s.rest, s.separator) {
		cells = append(cells, unescapeFormula(s.cell(len(cells)+1)))
	}
	s.rest = strings.TrimPrefix(s.rest, "\n")
	s.line++
	return cells
}

func (s *splitter) cell(column int) string {
	inside, quoted := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`)
	if !quoted {
		return s.bare()
	}
	end := closingQuote(inside)
	if end >= 0 {
		after := *s
		if after.rest = inside[end+1:]; strings.TrimSpace(after.bare()) == "" {
			s.rest, s.line = after.rest, s.line+strings.Count(inside[:end], "\n")
			return strings.ReplaceAll(inside[:end], `""`, `"`)
		}
	}
	if s.err == nil {
		s.err = fault.New(fault.Invalid, `line %d, column %d: the cell opens a quote and does not end with one; write a quote inside a quoted cell as ""`, s.line, column)
	}
	// Nothing more of this line can be trusted.
	line, _, _ := strings.Cut(s.rest, "\n")
	s.rest = s.rest[len(line):]
	return ""
}

func (s *splitter) bare() (cell string) {
	end := strings.IndexAny(s.rest, s.separator+"\n")
	if end < 0 {
		end = len(s.rest)
	}
	cell, s.rest = s.rest[:end], s.rest[end:]
	return cell
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}

package workspace

import (
	"regexp"
	"strconv"
	"strings"
)

// lineError is an error in a text, with its line number; 0 if that is not known.
type lineError struct {
	Text string
	Line int
}

var lineNumber = regexp.MustCompile(`\bline (\d+)|:(\d+):\d+`)

func lineIn(message string) (line int) {
	if found := lineNumber.FindStringSubmatch(message); found != nil {
		line, _ = strconv.Atoi(found[1] + found[2])
	}
	return line
}

// splitErrors splits the form's problem into a heading, which it leaves there,
// and an error for each further line. A lone heading that names a line becomes an error too.
func splitErrors(f *form, field string) (errs []lineError) {
	heading, rest, listed := strings.Cut(f.Problem, "\n")
	if line := lineIn(heading); line > 0 && !listed {
		f.Problem = "The text cannot be read, so nothing was saved."
		return []lineError{{strings.Replace(heading, "line "+strconv.Itoa(line)+", ", "", 1), line}}
	}
	f.Problem = heading
	lines := strings.Split(f.Get(field), "\n")
	for text := range strings.Lines(rest) {
		errs = append(errs, lineError{strings.TrimSpace(text), lineAbout(lines, strings.Fields(text))})
	}
	return errs
}

// lineAbout finds where a subject is described and, if it has it there, a property.
func lineAbout(lines, terms []string) (line int) {
	terms = append(terms, "", "")
	subject, property := strings.TrimSuffix(terms[0], ":"), strings.TrimSuffix(terms[1], ":")
	for i, text := range lines {
		words := strings.Fields(text)
		switch {
		case len(words) == 0:
		case line == 0 && words[0] == subject && strings.HasPrefix(text, subject):
			line = i + 1
		case line > 0 && words[0] == property:
			return i + 1
		}
		if line > 0 && strings.HasSuffix(strings.TrimSpace(text), ".") {
			break
		}
	}
	return line
}

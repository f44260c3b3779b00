package manuscript

import (
	"regexp"
	"strings"

	"pressmark/internal/format/markup"
)

var (
	texCommand = regexp.MustCompile(`^\\([A-Za-z@]+\*?|.)`)
	// definitions gives the number of arguments in braces of each command that a preamble keeps.
	definitions = map[string]int{
		"newcommand": 2, "renewcommand": 2, "providecommand": 2, "DeclareRobustCommand": 2, "DeclareMathOperator": 2, "def": 2,
		"newenvironment": 3, "renewenvironment": 3, "newtheorem": 2, "theoremstyle": 1, "newif": 1,
		"title": 1, "subtitle": 1, "author": 1, "date": 1, "lstnewenvironment": 3, "DefineVerbatimEnvironment": 3,
	}
	// structural commands mean the same on the web however a book restyles them for print.
	structural = markup.NewNames(`part chapter section subsection subsubsection paragraph maketitle caption footnote label ref eqref cite item
		emph url href includegraphics appendix frontmatter mainmatter backmatter figure table itemize enumerate description quote abstract proof
		thebibliography tableofcontents index verbatim`)
	// lowLevel matches TeX that pandoc cannot follow.
	lowLevel = regexp.MustCompile(`\\[A-Za-z]*@|\\(?:csname|expandafter|catcode|futurelet|ifx|ifnum|ifdim|ifcase|setbox|advance)\b`)
)

// argumentEnd is the offset past the argument at the start of text, with any optional ones before it. It is 0 if there is none.
func argumentEnd(text string) int {
	depth, optional := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && depth == 0 && !optional:
			return i + max(1, len(texCommand.FindString(text[i:])))
		case c == '\\':
			i++
		case c == '{':
			depth++
		case depth == 0 && (c == '[' || c == ']'):
			optional = c == '['
		case c == '}':
			if depth--; depth <= 0 && !optional {
				return i + 1
			}
		}
	}
	return 0
}

// preamble keeps of a preamble only the description and the definitions that pandoc can
// follow. All else is about print, and much of it would stop pandoc. Lines keep their numbers.
func (s *latexSource) preamble(text string) string {
	var kept strings.Builder
	for text != "" {
		end, keep := 1, false
		if text[0] == '{' {
			end = max(1, argumentEnd(text))
		} else if m := texCommand.FindStringSubmatch(text); m != nil {
			end, keep = s.definition(text, strings.TrimSuffix(m[1], "*"), len(m[0]))
		}
		if keep {
			kept.WriteString(text[:end])
		} else {
			kept.WriteString(strings.Repeat("\n", strings.Count(text[:end], "\n")))
		}
		text = text[end:]
	}
	return kept.String()
}

// dropDefinitions holds the definitions that begin a line of the document to the preamble's rules.
func (s *latexSource) dropDefinitions(from int) {
	const longest = 100 // lines
	for i := from; i < len(s.active); i++ {
		m := texCommand.FindStringSubmatch(strings.TrimSpace(s.active[i]))
		if m == nil || definitions[strings.TrimSuffix(m[1], "*")] < 2 {
			continue
		}
		text := strings.TrimSpace(strings.Join(s.active[i:min(i+longest, len(s.active))], "\n"))
		if end, keep := s.definition(text, strings.TrimSuffix(m[1], "*"), len(m[0])); !keep && strings.HasSuffix(text[:end], "}") {
			for last := i + strings.Count(text[:end], "\n"); i < last; i++ {
				s.lines[i] = "%"
			}
			s.lines[i], _, _ = strings.Cut(text[end:], "\n")
		}
	}
}

// definition finds the end of the command that text begins with, and says whether to keep it.
func (s *latexSource) definition(text, command string, end int) (_ int, keep bool) {
	name := ""
	for i := range definitions[command] {
		length := argumentEnd(text[end:])
		if length == 0 {
			return end, false
		}
		if command == "def" && i == 1 && !plainParameters.MatchString(text[end:end+length]) {
			return end, false
		}
		if i == 0 {
			name = strings.Trim(text[end:end+length], "{}\\ \n")
		}
		end += length
	}
	switch {
	case command == "lstnewenvironment" || command == "DefineVerbatimEnvironment" || strings.HasSuffix(command, "environment") && wrapsVerbatim.MatchString(text[:end]):
		s.listings = append(s.listings, name)
		return end, false
	case command == "newtheorem": // it may end in the counter that resets it
		return end + len(trailingOption.FindString(text[end:])), true
	case definitions[command] == 1:
		return end, true
	}
	return end, name != "" && !structural[name] && !lowLevel.MatchString(text[:end]) && !callsItself(name, text[:end])
}

// callsItself finds a definition that wraps an earlier meaning, and that pandoc would expand for ever.
func callsItself(name, definition string) bool {
	uses := 0
	for _, command := range anyCommand.FindAllString(definition, -1) {
		if command == `\`+name {
			uses++
		}
	}
	return uses > 1 || strings.Contains(definition, `\begin{`+name+`}`)
}

var (
	wrapsVerbatim   = regexp.MustCompile(`\\(?:verbatim\b|VerbatimEnvironment|begin\{(?:[vV]erbatim|lstlisting|minted)\})`)
	plainParameters = regexp.MustCompile(`^\s*(#\d\s*)*\{`)
	anyCommand      = regexp.MustCompile(`\\[A-Za-z]+`)
	trailingOption  = regexp.MustCompile(`^\[\w+\]`)
)

package manuscript

import (
	"regexp"
	"slices"
	"strings"
)

var (
	float        = regexp.MustCompile(`(?s)\\begin\{(?:wrap|sideways|margin|SC)?(figure|table)\*?\}(.*?)\\end\{(?:wrap|sideways|margin|SC)?(?:figure|table)\*?\}`)
	floatOptions = regexp.MustCompile(`^(?: *\[[^\]\n]*\])?(?:\{[rlioRLIO]\}(?:\[[^\]\n]*\])?\{[^{}\n]*\})?`)
	subfloat     = regexp.MustCompile(`\\(begin|end)\{sub(?:figure|table)\}(?:(?:\[\w\])?\{[^{}\n]*\})?`)
	floatCaption = regexp.MustCompile(`\\(?:sub)?caption\b\*?`)
)

// rewriteFloats makes plain environments of figures and tables. Of its own floats, pandoc 2
// keeps only pictures and tabulars, and drops the rest without a word.
func rewriteFloats(body string) string {
	return replace(body, `\begin`, float, func(m []string) string {
		content := floatCaption.ReplaceAllLiteralString(floatOptions.ReplaceAllString(m[2], ""), `\floatcaption`)
		return `\begin{float-` + m[1] + `}` + subfloat.ReplaceAllString(content, `\$1{float-figure}`) + `\end{float-` + m[1] + `}`
	})
}

var bracket = regexp.MustCompile(`\\(begin|end)\{([^{}]*)\}|\\.|[{}]`)

// unclosedBrace finds the first brace that its own file does not close. It is 0 if there is none.
func (s *latexSource) unclosedBrace() (line int) {
	open := map[string][]int{}
	for i, text := range s.active {
		file, _, _ := strings.Cut(s.places[i], ", line ")
		for at := 0; at < len(text); at++ {
			switch text[at] {
			case '\\':
				at++
			case '{':
				open[file] = append(open[file], i+1)
			case '}':
				open[file] = open[file][:max(0, len(open[file])-1)]
			}
		}
	}
	for _, lines := range open {
		if len(lines) > 0 && (line == 0 || lines[0] < line) {
			line = lines[0]
		}
	}
	return line
}

// unclosed finds the line of the first brace or environment that lacks its end. It is 0 if there is none.
func (s *latexSource) unclosed() (line int, what string) {
	if line = s.unclosedBrace(); line > 0 {
		return line, "{"
	}
	type opened struct {
		line int
		what string
	}
	var stack []opened
	first := max(0, slices.IndexFunc(s.lines, beginDocument.MatchString))
	for i, text := range s.lines[first:] {
		for _, m := range bracket.FindAllStringSubmatch(commands(text), -1) {
			switch top := len(stack) - 1; {
			case top >= 0 && verbatimStart.MatchString(stack[top].what) && (m[1] != "end" || stack[top].what != `\begin{`+m[2]+`}`):
			case m[1] == "begin" || m[0] == "{":
				stack = append(stack, opened{first + i + 1, m[0]})
			case top < 0 || m[1] == "" && m[0] != "}":
			case stack[top].what == "{" && m[0] == "}", stack[top].what == `\begin{`+m[2]+`}`:
				stack = stack[:top]
			case m[0] == "}": // it is the one too many, and pandoc says so
				return 0, ""
			default:
				return stack[top].line, stack[top].what
			}
		}
	}
	return 0, ""
}

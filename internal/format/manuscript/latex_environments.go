package manuscript

import (
	"regexp"
	"slices"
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

// unclosed finds the line of the first environment or brace that lacks its end. It is 0 if there is none.
func (s *latexSource) unclosed() (line int, what string) {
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

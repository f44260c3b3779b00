package booktext

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tdewolff/parse/v2"
	lexer "github.com/tdewolff/parse/v2/css"

	"pressmark/internal/format/css"
)

type token struct {
	kind lexer.TokenType
	text string
}

var space = token{lexer.WhitespaceToken, " "}

// value is an identifier or a string as browsers read it.
func (t token) value() string {
	text := t.text
	if t.kind == lexer.StringToken {
		text = strings.Trim(text, text[:1])
	}
	return css.Unescape(text)
}

func (t token) name() string { return strings.ToLower(t.value()) }

func (t token) is(text string) bool { return t.text == text }

// tokenList is a selector, a declaration or the start of an at-rule.
type tokenList []token

func (p tokenList) trimmed() tokenList {
	for len(p) > 0 && p[0] == space {
		p = p[1:]
	}
	for len(p) > 0 && p[len(p)-1] == space {
		p = p[:len(p)-1]
	}
	return p
}

// String sets each slash apart, so that no change to a token list can open a comment.
func (p tokenList) String() string {
	var out strings.Builder
	for _, t := range p {
		if out.WriteString(t.text); t.is("/") {
			out.WriteByte(' ')
		}
	}
	return strings.ReplaceAll(out.String(), "</", `<\/`)
}

var closers = map[lexer.TokenType]lexer.TokenType{
	lexer.FunctionToken: lexer.RightParenthesisToken, lexer.LeftParenthesisToken: lexer.RightParenthesisToken, lexer.LeftBracketToken: lexer.RightBracketToken,
}

// wellFormed reports whether every parser agrees on where the token list ends.
func (p tokenList) wellFormed() bool {
	var open []lexer.TokenType
	for _, t := range p {
		switch closer, opens := closers[t.kind]; {
		case t.unclosed():
			return false
		case opens:
			open = append(open, closer)
		case t.is(")") || t.is("]"):
			if len(open) == 0 || open[len(open)-1] != t.kind {
				return false
			}
			open = open[:len(open)-1]
		}
	}
	return len(open) == 0 && len(p) > 0
}

var escaped = regexp.MustCompile(`(?s)\\(?:[0-9a-fA-F]{1,6}\s?|.)`)

func (t token) unclosed() bool {
	last := escaped.ReplaceAllString(t.text, "x")
	switch t.kind {
	case lexer.BadStringToken, lexer.BadURLToken:
		return true
	case lexer.StringToken:
		return len(last) < 2 || last[len(last)-1] != last[0]
	case lexer.URLToken:
		return !plainURL.MatchString(last)
	}
	return strings.Contains(last, `\`) || t.kind == lexer.FunctionToken && t.name() == "url("
}

var plainURL = regexp.MustCompile(`^(?i:url)\(\s*("[^"\n]*"|'[^'\n]*'|[^\s"'()]*)\s*\)$`)

// parts splits a token list at each separator that is outside all brackets.
func (p tokenList) parts(separator token) (parts []tokenList) {
	start, depth := 0, 0
	for i, t := range p {
		if _, opens := closers[t.kind]; opens {
			depth++
		} else if t.is(")") || t.is("]") {
			depth--
		} else if depth == 0 && t == separator {
			parts, start = append(parts, p[start:i].trimmed()), i+1
		}
	}
	return append(parts, p[start:].trimmed())
}

var comma = token{lexer.CommaToken, ","}

// rule is a token list, and the rules in its block if it has one.
type rule struct {
	tokenList
	block  bool
	inside []rule
}

// maxNesting is the nesting past which rules are dropped. Books use two levels.
const maxNesting = 16

// parseRules reads a sheet or a list of declarations, and drops what is malformed.
func parseRules(source string) []rule {
	source = strings.NewReplacer("\x00", "", "\r\n", "\n", "\r", "\n", "\f", "\n").Replace(source)
	open, pending := []rule{{}}, tokenList{}
	add := func(r rule) {
		if r.tokenList = r.trimmed(); r.wellFormed() && len(open) <= maxNesting {
			open[len(open)-1].inside = append(open[len(open)-1].inside, r)
		}
	}
	for l := lexer.NewLexer(parse.NewInputString(source)); ; {
		switch kind, text := l.Next(); kind {
		case lexer.WhitespaceToken, lexer.CommentToken, lexer.CDOToken, lexer.CDCToken:
			pending = append(pending, space)
		case lexer.LeftBraceToken:
			open, pending = append(open, rule{tokenList: pending, block: true}), nil
		case lexer.SemicolonToken, lexer.RightBraceToken, lexer.ErrorToken:
			add(rule{tokenList: pending})
			if pending = nil; kind != lexer.SemicolonToken && len(open) > 1 {
				closed := open[len(open)-1]
				open = open[:len(open)-1]
				add(closed)
			} else if kind == lexer.ErrorToken {
				return open[0].inside
			}
		default:
			pending = append(pending, token{kind, string(text)})
		}
	}
}

// declaration splits a token list such as "color: red !important".
func (p tokenList) declaration() (property string, value tokenList, important, ok bool) {
	colon := slices.IndexFunc(p, func(t token) bool { return t.kind == lexer.ColonToken })
	if colon < 0 || len(p[:colon].trimmed()) != 1 {
		return "", nil, false, false
	}
	if property, value = p[0].text, p[colon+1:]; !strings.HasPrefix(property, "--") {
		property = p[0].name()
	}
	if bang := slices.IndexFunc(value, func(t token) bool { return t.is("!") }); bang >= 0 {
		value, important = value[:bang], true
	}
	return property, value.trimmed(), important, plainName.MatchString(property) && value.wellFormed()
}

var plainName = regexp.MustCompile(`^[\w-]+$`)

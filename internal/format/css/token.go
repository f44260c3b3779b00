package css

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tdewolff/parse/v2"
	lexer "github.com/tdewolff/parse/v2/css"
)

type token struct {
	kind lexer.TokenType
	text string
}

func tokens(source string) iter.Seq[token] {
	return func(yield func(token) bool) {
		l := lexer.NewLexer(parse.NewInputString(source))
		for {
			kind, text := l.Next()
			if kind == lexer.ErrorToken || !yield(token{kind, string(text)}) {
				return
			}
		}
	}
}

// statements yields each run of tokens with the ";", "{" or "}" that ends it.
func statements(source string) iter.Seq2[[]token, string] {
	return func(yield func([]token, string) bool) {
		var run []token
		for t := range tokens(source) {
			if t.kind != lexer.SemicolonToken && t.kind != lexer.LeftBraceToken && t.kind != lexer.RightBraceToken {
				run = append(run, t)
				continue
			}
			if !yield(run, t.text) {
				return
			}
			run = run[:0]
		}
		yield(run, "")
	}
}

func (t token) blank() bool {
	return t.kind == lexer.WhitespaceToken || t.kind == lexer.CommentToken || t.kind == lexer.CDOToken || t.kind == lexer.CDCToken
}

func (t token) opens() bool {
	return t.kind == lexer.FunctionToken || t.kind == lexer.LeftParenthesisToken
}

func (t token) name() string { return strings.ToLower(Unescape(t.text)) }

// urlValue is the value of a string or of url().
func (t token) urlValue() string {
	text := t.text
	if t.kind == lexer.URLToken {
		_, text, _ = strings.Cut(text, "(")
		text = strings.TrimSpace(strings.TrimSuffix(text, ")"))
	}
	if text != "" && (text[0] == '"' || text[0] == '\'') {
		text = strings.TrimSuffix(text[1:], text[:1])
	}
	return Unescape(text)
}

func (t *token) relink(resolve Resolver, sheet bool) bool {
	old := t.urlValue()
	url := resolve(old, sheet)
	if url != old {
		t.text = `url("` + needsEscape.ReplaceAllStringFunc(url, func(c string) string { return fmt.Sprintf(`\%x `, c[0]) }) + `")`
	}
	return url != ""
}

var (
	needsEscape = regexp.MustCompile(`[\x00-\x1f"\\<>&]`)
	escape      = regexp.MustCompile(`(?s)\\(?:[0-9a-fA-F]{1,6}(?:\r\n|\s)?|\r\n|.)`)
)

// Unescape decodes the backslash escapes of CSS.
func Unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(sequence string) string {
		if code, err := strconv.ParseInt(strings.TrimSpace(sequence[1:]), 16, 32); err == nil {
			return string(cmp.Or(rune(code), utf8.RuneError))
		}
		return strings.Trim(sequence[1:], "\r\n\f")
	})
}

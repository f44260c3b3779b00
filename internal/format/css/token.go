package css

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tdewolff/parse/v2"
	lexer "github.com/tdewolff/parse/v2/css"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/format/plaintext"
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

var charsetRule = regexp.MustCompile(`^\s*(?i:@charset)\s*["']([^"']+)["']\s*;\s*`)

// Decode reads a sheet by its byte-order mark, else its @charset rule, else as
// UTF-8 or, failing that, Windows-1252. The result has no such rule, and its
// lines end in line feeds.
func Decode(data []byte) (string, error) {
	page, mark := plaintext.Sniff(data)
	if page = cmp.Or(page, CodePage(data)); page == nil {
		page = charmap.Windows1252
		// One stray byte does not make UTF-8 another encoding. A byte-order mark counts as a character.
		if bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }) {
			page = unicode.UTF8
		}
	}
	text, err := page.NewDecoder().String(string(data[mark:]))
	return charsetRule.ReplaceAllString(strings.ReplaceAll(plaintext.UnixLines(text), "\x00", ""), ""), err
}

// CodePage is the encoding that a sheet's @charset rule names, or nil if that
// is none, unknown or Unicode.
func CodePage(data []byte) encoding.Encoding {
	rule := charsetRule.FindSubmatch(data)
	if rule == nil {
		return nil
	}
	page, _ := plaintext.CodePage(string(rule[1]))
	return page
}

package bake

import (
	"slices"
	"strings"

	"github.com/tdewolff/parse/v2"
	lexer "github.com/tdewolff/parse/v2/css"

	"pressmark/internal/format/css"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota // what a list gives when it is empty
	tokenSpace
	tokenIdent
	tokenString
	tokenNumber
	tokenHash
	tokenAtKeyword
	tokenURL
	tokenPunct // punctuation
	tokenFunction
	tokenBlock
	tokenOther
)

// token is a CSS token; a function or a block holds those inside it.
type token struct {
	kind    tokenKind
	at, end int
	text    string // with escapes decoded; a block's opening bracket
	inside  tokens
}

func (t token) isPunct(punct string) bool { return t.kind == tokenPunct && t.text == punct }

func (t token) isBlock(bracket string) bool { return t.kind == tokenBlock && t.text == bracket }

func (t token) isIdent(word string) bool {
	return t.kind == tokenIdent && strings.EqualFold(t.text, word)
}

type tokens []token

func (ts tokens) first() token {
	if len(ts) == 0 {
		return token{}
	}
	return ts[0]
}

func (ts tokens) trim() tokens {
	for len(ts) > 0 && ts[0].kind == tokenSpace {
		ts = ts[1:]
	}
	for len(ts) > 0 && ts[len(ts)-1].kind == tokenSpace {
		ts = ts[:len(ts)-1]
	}
	return ts
}

func (ts tokens) withoutSpace() tokens {
	return slices.DeleteFunc(slices.Clone(ts), func(t token) bool { return t.kind == tokenSpace })
}

// split returns the trimmed parts between one mark, or between any if mark is empty.
func (ts tokens) split(punct string) (parts []tokens) {
	start := 0
	for i := range ts {
		if ts[i].kind == tokenPunct && (punct == "" || ts[i].text == punct) {
			parts = append(parts, ts[start:i].trim())
			start = i + 1
		}
	}
	return append(parts, ts[start:].trim())
}

// textOf is the trimmed source text of ts, without comments between them.
func (s *source) textOf(ts tokens) string {
	var text strings.Builder
	for _, t := range ts.trim() {
		text.WriteString(s.text[t.at:t.end])
	}
	return text.String()
}

// maxBrackets bounds the nesting of brackets, and with it all recursion on tokens.
const maxBrackets = 64

type tokenizer struct {
	*source
	lexer *lexer.Lexer
	pos   int
	stack tokens // the tokens of all open brackets, so that each list is allocated once
}

func tokenize(s *source) tokens {
	t := tokenizer{source: s, lexer: lexer.NewLexer(parse.NewInputString(s.text))}
	return t.until("", token{}, 0)
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// until reads up to the bracket that closes opener, or to the end.
func (t *tokenizer) until(closer string, opener token, depth int) tokens {
	if depth > maxBrackets {
		t.reject(opener.at, "brackets are nested past the limit of %d levels", maxBrackets)
	}
	for start := len(t.stack); ; {
		next := t.next()
		switch {
		case next.kind == tokenEnd && closer == "", next.isPunct(closer):
			list := slices.Clone(t.stack[start:])
			t.stack = t.stack[:start]
			return list
		case next.kind == tokenEnd:
			t.reject(opener.at, "%q is never closed with %q", t.text[opener.at:opener.end], closer)
		case next.isPunct(")"), next.isPunct("]"), next.isPunct("}"):
			t.reject(next.at, "this %q closes nothing that is open here", next.text)
		case next.kind == tokenFunction:
			next.inside = t.until(")", next, depth+1)
		case next.kind == tokenBlock:
			next.inside = t.until(closers[next.text], next, depth+1)
		}
		next.end = t.pos
		t.stack = append(t.stack, next)
	}
}

func (t *tokenizer) next() token {
	for {
		kind, data := t.lexer.Next()
		at := t.pos
		t.pos += len(data)
		raw := t.text[at:t.pos]
		switch {
		case kind == lexer.CommentToken && (len(raw) < 4 || !strings.HasSuffix(raw, "*/")):
			t.reject(at, "this comment is never closed")
		case kind == lexer.BadStringToken, kind == lexer.StringToken && (len(raw) < 2 || raw[0] != raw[len(raw)-1]):
			t.reject(at, "this string is not closed on its line")
		case kind == lexer.BadURLToken:
			t.reject(at, "this url() is malformed")
		case kind != lexer.CommentToken:
			next := classify(kind, raw)
			next.at, next.end = at, t.pos
			return next
		}
	}
}

func classify(kind lexer.TokenType, raw string) token {
	switch kind {
	case lexer.ErrorToken:
		return token{kind: tokenEnd}
	case lexer.WhitespaceToken, lexer.CDOToken, lexer.CDCToken:
		return token{kind: tokenSpace}
	case lexer.IdentToken, lexer.CustomPropertyNameToken:
		return token{kind: tokenIdent, text: css.Unescape(raw)}
	case lexer.StringToken:
		return token{kind: tokenString, text: css.Unescape(raw[1 : len(raw)-1])}
	case lexer.NumberToken:
		return token{kind: tokenNumber, text: raw}
	case lexer.HashToken:
		return token{kind: tokenHash, text: css.Unescape(raw[1:])}
	case lexer.AtKeywordToken:
		return token{kind: tokenAtKeyword, text: strings.ToLower(css.Unescape(raw[1:]))}
	case lexer.URLToken:
		_, address, _ := strings.Cut(strings.TrimSuffix(raw, ")"), "(")
		return token{kind: tokenURL, text: css.Unescape(strings.Trim(address, " \t\n\"'"))}
	case lexer.FunctionToken:
		return token{kind: tokenFunction, text: strings.ToLower(css.Unescape(raw[:len(raw)-1]))}
	case lexer.LeftBraceToken, lexer.LeftBracketToken, lexer.LeftParenthesisToken:
		return token{kind: tokenBlock, text: raw}
	case lexer.DimensionToken, lexer.PercentageToken, lexer.UnicodeRangeToken:
		return token{kind: tokenOther, text: raw}
	}
	return token{kind: tokenPunct, text: raw}
}

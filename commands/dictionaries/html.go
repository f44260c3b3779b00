package dictionaries

import (
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"pressmark/internal/format/markup"
)

// htmlSign is an end tag or a tag that needs none, since "a <b" may be plain text.
var htmlSign = regexp.MustCompile(`(?i)</(a|b|i|u|p|em|strong|su[bp]|span|div|font|small|abbr|cite|code|li|[oud]l|t[dr]|h[1-6])>|<(br|hr|p|li)(\s[^<>]*)?/?>`)

var (
	// htmlStyles turns b into strong, as an article keeps b for its own language.
	htmlStyles = map[string]string{
		"b": "strong", "strong": "strong", "i": "i", "cite": "i", "var": "i", "dfn": "i", "em": "em", "u": "em", "sup": "sup", "sub": "sub",
	}
	htmlBlocks = markup.NewNames("br hr p div li ul ol dl dt dd tr table blockquote pre h1 h2 h3 h4 h5 h6")
	htmlHidden = markup.NewNames("script style title iframe noscript")
)

// maxOpenStyles bounds the nesting that unclosed tags can cause.
const maxOpenStyles = 20

// cell writes an article that is plain text or HTML.
func (a *article) cell(text string) {
	if htmlSign.MatchString(text) {
		a.fromHTML(text)
		return
	}
	for i, line := range strings.Split(text, "\n") {
		if i > 0 {
			a.lineBreak()
		}
		a.text(line)
	}
}

// fromHTML keeps the text, its emphasis and its lines, and no attribute.
func (a *article) fromHTML(source string) {
	var begun, breakDue, hidden bool
	startLine := func() {
		if breakDue {
			a.lineBreak()
		}
		begun, breakDue = true, false
	}
	for tokens := html.NewTokenizer(strings.NewReader(source)); tokens.Next() != html.ErrorToken; {
		raw := string(tokens.Raw())
		switch t := tokens.Token(); {
		case t.Type == html.CommentToken, t.Type == html.DoctypeToken, t.Type == html.TextToken && hidden:
		case t.Type == html.TextToken:
			if strings.TrimSpace(t.Data) != "" {
				startLine()
			}
			a.text(t.Data)
		case t.DataAtom == 0 && t.Type == html.StartTagToken && !strings.Contains(source, "</"+t.Data): // as in "from <agni>"
			startLine()
			a.text(raw)
		case htmlHidden[t.Data]:
			hidden = t.Type == html.StartTagToken
		case htmlBlocks[t.Data]:
			breakDue = begun
		case t.Data == "td", t.Data == "th":
			a.text(" ")
		case t.Type == html.EndTagToken:
			a.end(t.Data)
		case t.Type == html.StartTagToken && htmlStyles[t.Data] != "" && len(a.open) < maxOpenStyles:
			startLine()
			a.begin(t.Data, htmlStyles[t.Data], "")
		}
	}
}

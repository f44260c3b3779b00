package dictionaries

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"pressmark/commands/intake"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/translit"
)

// maxRecord is many times the longest article of the Cologne dictionaries.
const maxRecord = 16 << 20

type record struct {
	line int
	meta string
	body strings.Builder
}

func readCologneText(r *reading, file intake.File) error {
	r.titledLanguage = "" // its keys are SLP1, whatever a header beside it says
	return r.stream(file, func(content io.Reader) error {
		text, _ := plaintext.UnicodeReader(content)
		lines := bufio.NewScanner(text)
		lines.Buffer(nil, maxRecord)
		lines.Split(anyLineEnd)
		err := r.readRecords(lines)
		if errors.Is(lines.Err(), bufio.ErrTooLong) {
			return fault.New(fault.TooLarge, "a line passes the limit of %d bytes", maxRecord)
		}
		return errors.Join(err, lines.Err())
	})
}

func anyLineEnd(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 && data[end] == '\r' && end+1 < len(data) && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

func (r *reading) readRecords(lines *bufio.Scanner) (err error) {
	var open *record
	unended := func() {
		if open != nil {
			r.skip(open.line, "it has no <LEND>")
		}
	}
	for number := 1; err == nil && lines.Scan(); number++ {
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "<L>"):
			unended()
			open = &record{line: number, meta: line}
		case open == nil:
		case strings.HasPrefix(line, "<LEND>"):
			err, open = r.readRecord(open), nil
		case open.body.Len() > maxRecord:
			return fault.New(fault.TooLarge, "line %d: the record passes the limit of %d bytes", open.line, maxRecord)
		default:
			open.body.WriteString(line + "\n")
		}
	}
	unended()
	return err
}

var (
	metaField  = regexp.MustCompile(`<(\w+)>([^<]*)`)
	otherBody  = regexp.MustCompile(`^\s*\{\{Lbody=([^}]+)\}\}\s*$`)
	correction = regexp.MustCompile(`(?s)\{\{.*?->(.*?)\|.*?\}\}`)
	cologneTag = regexp.MustCompile(`(?s)\{#.*?#\}|\{@.*?@\}|\{%|%\}|\[Page[^\]]*\]|</?[A-Za-z]\w*(\s[^<>]*)?/?>|¦`)
)

func (r *reading) readRecord(rec *record) error {
	body := rec.body.String()
	if !utf8.ValidString(rec.meta + body) {
		r.skip(rec.line, "it is not UTF-8")
		return nil
	}
	fields := map[string]string{}
	for _, field := range metaField.FindAllStringSubmatch(strings.ReplaceAll(rec.meta, "\x00", ""), -1) {
		fields[field[1]] = strings.TrimSpace(field[2])
	}
	entry := r.cologneEntry(fields["L"], fields["pc"], fields["k1"], fields["k2"], fields["h"])
	if other := otherBody.FindStringSubmatch(body); other != nil {
		entry.ID = other[1]
	} else {
		entry.HTML = r.cologneHTML(body, dictionary.Key(r.read(fields["k1"], translit.SLP1)))
	}
	return r.emit(entry, rec.line)
}

func (r *reading) cologneEntry(id, page, key, printed, homonym string) dictionary.Entry {
	return dictionary.Entry{ID: id, Page: page, Headwords: []dictionary.Headword{r.headword(id, homonymOf(homonym), r.read(key, translit.SLP1),
		r.read(printed, translit.SLP1), r.read(strings.TrimSuffix(digitCoding.Replace(printed), "."), translit.IAST))}}
}

func (r *reading) cologneHTML(body, key string) string {
	if strings.Contains(body, "{{") {
		body = correction.ReplaceAllString(body, "$1")
	}
	a, at := r.newArticle(), 0
	for _, found := range cologneTag.FindAllStringIndex(body, -1) {
		if found[0] < at {
			continue
		}
		a.text(body[at:found[0]])
		tag := body[found[0]:found[1]]
		if at = found[1]; tag == "<s>" {
			word, _, _ := strings.Cut(body[at:], "</s>")
			tag, at = "{#"+word+"#}", at+len(word)
		}
		a.cologneMarkup(tag, key)
	}
	a.text(strings.TrimRight(body[at:], "\n"))
	return a.String()
}

func (a *article) cologneMarkup(tag, key string) {
	inner := func() string { return cologneTag.ReplaceAllString(tag[2:len(tag)-2], "") }
	switch {
	case strings.HasPrefix(tag, "{#"):
		a.indic(inner(), translit.SLP1)
	case strings.HasPrefix(tag, "{@"):
		a.cologneBold(inner(), key)
	case tag == "{%":
		a.begin("%", "i", "")
	case tag == "%}":
		a.end("%")
	case strings.HasPrefix(tag, "</"):
		a.end(strings.Trim(tag, "</> "))
	case strings.HasPrefix(tag, "<"):
		name := strings.Fields(strings.Trim(tag, "</>"))[0]
		if a.cologneElement(name); strings.HasSuffix(tag, "/>") {
			a.end(name)
		}
	}
}

// cologneBold is IAST in a book that sets its own headwords so.
func (a *article) cologneBold(text, key string) {
	word := translit.Read(strings.Trim(text, "0123456789"), translit.IAST, a.language(""))
	if a.boldIsIndic = a.boldIsIndic || dictionary.Key(word) == key; a.boldIsIndic && word.Letters() != "" {
		a.indic(text, translit.IAST)
		return
	}
	a.begin("@", "strong", "")
	a.text(text)
	a.end("@")
}

// cologneStyles gives a tag and class for the elements that are shown as something.
var cologneStyles = map[string][2]string{
	"ab": {"span", "abbr"}, "ls": {"span", "source"}, "lex": {"span", "gram"}, "F": {"span", "note"}, "hom": {"span", "hom"},
	"bot": {"i", ""}, "bio": {"i", ""}, "i": {"i", ""}, "b": {"strong", ""}, "sup": {"sup", ""}, "sub": {"sub", ""},
}

func (a *article) cologneElement(name string) {
	if style, styled := cologneStyles[name]; styled {
		a.begin(name, style[0], style[1])
	} else if name == "div" || name == "P" {
		a.lineBreak()
	} else if name == "br" { // where the line broke in print
		a.text(" ")
	}
}

const slp1Vowel, slp1Other, slp1Accent = `([aAiIuUfFxXeEoO])`, `(^|[^aAiIuUfFxXeEoO])`, `([/^\\])`

var (
	accentOnNasal = regexp.MustCompile(slp1Vowel + `([MH~])` + slp1Accent)
	accentBefore  = regexp.MustCompile(slp1Other + slp1Accent + slp1Vowel) // as in Monier-Williams
	accentLate    = regexp.MustCompile(slp1Vowel + `([b-dghj-np-twzB-DGJ-NP-TWYZ]+)` + slp1Accent)
	// accentAstray has lost its vowel, as when sandhi made a semivowel of it. A slash after a space or a digit stays.
	accentAstray = regexp.MustCompile(slp1Other + `[\^\\]+|(^|[^aAiIuUfFxXeEoO\s\d])/`)
)

// accentsAfter puts each accent of SLP1 right after its vowel.
func accentsAfter(slp1 string) string {
	if !strings.ContainsAny(slp1, `/^\`) {
		return slp1
	}
	slp1 = accentOnNasal.ReplaceAllString(slp1, "$1$3$2")
	slp1 = accentBefore.ReplaceAllString(slp1, "$1$3$2")
	slp1 = accentLate.ReplaceAllString(slp1, "$1$3$2")
	return accentAstray.ReplaceAllString(slp1, "$1$2")
}

func textOf(n *xmltree.Node) string {
	if n == nil {
		return ""
	}
	return markup.Collapse(n.Text())
}

// find follows a path of children by their names; nil if it leads nowhere.
func find(n *xmltree.Node, path ...string) *xmltree.Node {
	for _, local := range path {
		n = n.Child(xmltree.Named(local))
	}
	return n
}

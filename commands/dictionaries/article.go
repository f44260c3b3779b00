package dictionaries

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pressmark/domain/dictionary"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/translit"
)

// article writes the HTML of an entry, with only the tags that M-SALT allows.
// It is well-formed however its source nests.
type article struct {
	*reading
	html   strings.Builder
	open   []element
	spaced bool
}

// element is an open tag, and the name that the source will close it by.
type element struct{ tag, name string }

func (r *reading) newArticle() *article {
	a := &article{reading: r, spaced: true}
	a.begin("", "div", "article")
	return a
}

func (a *article) begin(name, tag, class string) {
	if a.open = append(a.open, element{tag, name}); class != "" {
		tag += ` class="` + class + `"`
	}
	a.html.WriteString("<" + tag + ">")
}

// end closes the innermost element of a name, and all within it.
func (a *article) end(name string) {
	for i, e := range slices.Backward(a.open) {
		if e.name == name {
			for _, inner := range slices.Backward(a.open[i:]) {
				a.html.WriteString("</" + inner.tag + ">")
			}
			a.open = a.open[:i]
			return
		}
	}
}

func (a *article) String() string {
	a.end("")
	return a.html.String()
}

func (a *article) lineBreak() {
	a.html.WriteString("<br/>")
	a.spaced = true
}

var devanagariRun = regexp.MustCompile(`\p{Devanagari}+([ \x{200c}\x{200d}-]+\p{Devanagari}+)*`)

// text writes a gloss. Devanagari in it is the dictionary's own language.
func (a *article) text(text string) {
	at := 0
	if strings.Contains(text, "\xe0\xa4") {
		for _, run := range devanagariRun.FindAllStringIndex(text, -1) {
			a.writeCollapsed(text[at:run[0]])
			a.indic(text[run[0]:run[1]], translit.Deva)
			at = run[1]
		}
	}
	a.writeCollapsed(text[at:])
}

func (a *article) writeCollapsed(text string) {
	a.html.WriteString(markup.Escape(strings.Map(func(r rune) rune {
		blank, wasBlank := r == ' ' || unicode.IsControl(r), a.spaced
		switch a.spaced = blank; {
		case blank && wasBlank:
			return -1
		case blank:
			return ' '
		}
		return r
	}, text)))
}

// indic writes Sanskrit or Pāli, which clients transliterate where it is bold.
func (a *article) indic(text string, scheme translit.Scheme) {
	if scheme != translit.Deva && scheme != translit.ISO && !a.language("").HasSchemes() { // Sanskrit in a gloss
		text = translit.Convert(text, scheme, translit.IAST, translit.Sanskrit)
	}
	read := a.read(text, scheme)
	if read.Letters() == "" {
		a.writeCollapsed(text)
		return
	}
	if strings.TrimLeftFunc(text, unicode.IsSpace) != text {
		a.writeCollapsed(" ")
	}
	a.bold(a.iso(read))
	if strings.TrimRightFunc(text, unicode.IsSpace) != text {
		a.writeCollapsed(" ")
	}
}

func (a *article) bold(iso string) {
	a.html.WriteString("<b>")
	a.writeCollapsed(iso)
	a.html.WriteString("</b>")
}

func (a *article) head(headwords []dictionary.Headword) {
	a.begin("head", "span", "head")
	for i, h := range headwords {
		if i > 0 {
			a.writeCollapsed(", ")
		}
		if h.Homonym > 0 {
			a.html.WriteString("<sup>" + strconv.Itoa(h.Homonym) + "</sup>")
		}
		a.bold(cmp.Or(h.Printed, h.Word))
	}
	a.end("head")
	a.writeCollapsed(" ")
}

// homonymOf reads "2" or "2a"; anything else is no number.
func homonymOf(text string) int {
	n, _ := strconv.ParseUint(strings.TrimRight(strings.TrimSpace(text), ".abcdefgh"), 10, 15)
	return int(n)
}

// digitCoding is how older Cologne files write diacritics.
var digitCoding = func() *strings.Replacer {
	var pairs []string
	for pair := range strings.FieldsSeq("a1ā i1ī u1ū r2ṛ l2ḷ m2ṃ h2ḥ n2ṇ n3ṅ n5ñ t2ṭ d2ḍ s2ṣ s3ś s4ś e4é a7ä o7ö u7ü") {
		pairs = append(pairs, pair[:2], pair[2:], strings.ToUpper(pair[:2]), strings.ToUpper(pair[2:]))
	}
	return strings.NewReplacer(pairs...)
}()

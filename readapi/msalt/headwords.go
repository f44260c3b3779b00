package msalt

import (
	"cmp"
	"encoding/json"
	"strconv"

	"pressmark/domain/dictionary"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
)

// Headword is a headword on the wire. Its addresses are relative to its dictionary's base.
type Headword struct {
	ArticlesURL  string `json:"articles_url"`
	HeadwordsURL string `json:"headwords_url"`
	Lang         string `json:"lang"`
	Normalized   string `json:"normalized_text"`
	Text         string `json:"text"`
}

const articlesPath, headwordsPath = "v1/articles/", "v1/headwords/"

func describe(l *dictionary.Listing, lang string) Headword {
	return Headword{ArticlesURL: articlesPath + l.ArticleID, HeadwordsURL: headwordsPath + l.ID, Lang: lang, Normalized: l.Word, Text: textOf(l)}
}

func textOf(l *dictionary.Listing) string {
	text := markup.Escape(cmp.Or(l.Printed, l.Word))
	if l.Homonym > 0 {
		return "<sup>" + strconv.Itoa(l.Homonym) + "</sup>" + text
	}
	return text
}

// headwordList is the JSON of a list[Headword]. It is written by hand because
// building and reflecting on the structs took a third of a search's time.
type headwordList []byte

func listOf(d *dictionaries.Dictionary, listings []dictionary.Listing, limit int) headwordList {
	return encodeList(d.Language, len(listings), func(i int) *dictionary.Listing { return &listings[i] }, limit)
}

func encodeList(language translit.Language, count int, listing func(int) *dictionary.Listing, limit int) headwordList {
	const usualSize = 160
	out, lang := append(make([]byte, 0, (count+1)*usualSize), `{"data":[`...), language.Tag(translit.ISO)
	for i := range count {
		if i > 0 {
			out = append(out, ',')
		}
		l := listing(i)
		out = appendText(append(out, `{"articles_url":"`+articlesPath...), l.ArticleID)
		out = appendText(append(out, `","headwords_url":"`+headwordsPath...), l.ID)
		out = append(append(out, `","lang":"`...), lang...)
		out = appendText(append(out, `","normalized_text":"`...), l.Word)
		out = appendText(append(out, `","text":"`...), textOf(l))
		out = append(out, `"}`...)
	}
	return append(strconv.AppendInt(append(out, `],"limit":`...), int64(limit), 10), '}')
}

// appendText appends the inside of a JSON string.
func appendText(out []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(text) // a string cannot fail
			return append(out, quoted[1:len(quoted)-1]...)
		}
	}
	return append(out, text...)
}

package msalt

import (
	"cmp"
	"encoding/json"
	"strconv"

	"context"
	"net/http"

	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/queries"
)

// Headword is a headword as M-SALT sends it. Its addresses are relative to its dictionary's base.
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

func (s *Server) lookupOf(r *http.Request, lang string) (queries.Lookup, error) {
	parameters := r.URL.Query()
	text, textErr := httpkit.Search(r, "q", s.MaxQuery)
	fulltext, fulltextErr := httpkit.Search(r, "fulltext", s.MaxQuery)
	scheme, schemeErr := queries.ParseScheme(lang)
	window, err := s.windowOf(parameters)
	return queries.Lookup{Text: text, Fulltext: fulltext, Scheme: scheme, Offset: window.Offset, Limit: window.Limit}, cmp.Or(textErr, fulltextErr, schemeErr, err)
}

func (s *Server) headwords(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	lang := r.URL.Query().Get("lang")
	if !d.Language.HasSchemes() {
		lang = "" // its words are written in one way
	}
	q, err := s.lookupOf(r, lang)
	if err != nil {
		return nil, err
	}
	q.Scheme = cmp.Or(q.Scheme, translit.ISO)
	hits, _, err := q.Run(r.Context(), d)
	return encodeList(d.Language, len(hits), func(i int) *dictionary.Listing { return hits[i].Listing }, q.Limit), err
}

func around(ctx context.Context, d *dictionaries.Dictionary, id string, reach int) ([]dictionary.Listing, error) {
	lexicon, err := d.Lexicon(ctx)
	if err != nil {
		return nil, err
	}
	listings := lexicon.Around(id, reach)
	if listings == nil {
		return nil, fault.New(fault.NotFound, "%s has no headword %q.", d.Siglum, id)
	}
	return listings, nil
}

func (s *Server) headword(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	listings, err := around(r.Context(), d, httpkit.Var(r, "id"), 0)
	return listOf(d, listings, defaultLimit), err
}

func (s *Server) context(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	w, err := s.windowOf(r.URL.Query())
	if err != nil {
		return nil, err
	}
	listings, err := around(r.Context(), d, httpkit.Var(r, "id"), w.Limit)
	return listOf(d, listings, w.Limit), err
}

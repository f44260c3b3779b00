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

func describe(l *dictionary.Listing, in spelling) Headword {
	return Headword{ArticlesURL: articlesPath + l.ArticleID, HeadwordsURL: headwordsPath + l.ID, Lang: in.tag(), Normalized: in.word(l.Word), Text: textOf(l, in)}
}

func textOf(l *dictionary.Listing, in spelling) string {
	text := in.word(l.Word)
	if l.Printed != "" {
		text = in.printed(l.Printed)
	}
	if text = markup.Escape(text); l.Homonym > 0 {
		return "<sup>" + strconv.Itoa(l.Homonym) + "</sup>" + text
	}
	return text
}

// headwordList is the JSON of a list[Headword]. It is written by hand because
// building and reflecting on the structs took a third of a search's time.
type headwordList []byte

func listOf(in spelling, listings []dictionary.Listing, limit int) headwordList {
	return encodeList(in, len(listings), func(i int) *dictionary.Listing { return &listings[i] }, limit)
}

func encodeList(in spelling, count int, listing func(int) *dictionary.Listing, limit int) headwordList {
	const usualSize = 160
	out, lang := append(make([]byte, 0, (count+1)*usualSize), `{"data":[`...), in.tag()
	for i := range count {
		if i > 0 {
			out = append(out, ',')
		}
		l := listing(i)
		out = appendText(append(out, `{"articles_url":"`+articlesPath...), l.ArticleID)
		out = appendText(append(out, `","headwords_url":"`+headwordsPath...), l.ID)
		out = append(append(out, `","lang":"`...), lang...)
		out = appendText(append(out, `","normalized_text":"`...), in.word(l.Word))
		out = appendText(append(out, `","text":"`...), textOf(l, in))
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
	q.Scheme = cmp.Or(q.Scheme, s.spellingOf(d).scheme)
	hits, _, err := q.Run(r.Context(), d)
	return encodeList(s.spellingOf(d), len(hits), func(i int) *dictionary.Listing { return hits[i].Listing }, q.Limit), err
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
	return listOf(s.spellingOf(d), listings, defaultLimit), err
}

func (s *Server) context(r *http.Request, d *dictionaries.Dictionary) (any, error) {
	w, err := s.windowOf(r.URL.Query())
	if err != nil {
		return nil, err
	}
	listings, err := around(r.Context(), d, httpkit.Var(r, "id"), w.Limit)
	return listOf(s.spellingOf(d), listings, w.Limit), err
}

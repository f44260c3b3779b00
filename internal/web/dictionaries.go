package web

import (
	"html/template"
	"net/http"
	"strings"

	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/httpkit"
	"pressmark/internal/translit"
	"pressmark/internal/web/frame"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/msalt"
)

const neighbours = 5

// DictionaryPages are the pages for looking words up and for citing an article.
type DictionaryPages struct {
	*Site
	API *msalt.Server
}

// Register adds the pages.
func (p DictionaryPages) Register(r *httpkit.Router) {
	r.Page("/dictionaries", p.Frame.Page(p.all))
	r.Get("/dictionaries/{siglum}", p.Frame.Page(p.one))
	r.Get("/dictionaries/{siglum}/", p.Frame.Page(p.one))
	r.Get("/dictionaries/{siglum}/articles/{id}", p.Frame.Page(p.entry))
	r.Get("/dictionaries/{siglum}/articles/{id}/deva", p.Frame.Page(p.entry))
}

type lookup struct {
	Query, Fulltext string
	Dictionaries    []msalt.Listed
	Results         *msalt.Results
	Hits            []hit
}

func (p DictionaryPages) all(_ http.ResponseWriter, r *http.Request) (v frame.View, err error) {
	err = p.API.Visible(r.Context(), func(visible []*dictionaries.Dictionary, _ bool) (err error) {
		v, err = p.lookUp(r, "Dictionaries", visible...)
		return err
	})
	return v, err
}

func (p DictionaryPages) one(_ http.ResponseWriter, r *http.Request) (v frame.View, err error) {
	err = p.API.With(r, func(d *dictionaries.Dictionary, _ bool) (err error) {
		v, err = p.lookUp(r, d.Metadata.Title, d)
		return err
	})
	return v, err
}

func (p DictionaryPages) lookUp(r *http.Request, title string, in ...*dictionaries.Dictionary) (frame.View, error) {
	data := &lookup{Query: httpkit.Query(r, "q"), Fulltext: httpkit.Query(r, "fulltext"), Dictionaries: p.API.List(r, in)}
	v := frame.View{Template: templates["lookup"], Title: title, Data: data}
	if data.Query+data.Fulltext == "" {
		return v, nil
	}
	results, err := p.API.Search(r, in)
	data.Results = &results
	for _, found := range results.Data {
		data.Hits = append(data.Hits, hit{URL: found.PageURL, Kind: found.Dictionary, Title: template.HTML(found.Text)})
	}
	return v, err
}

// dictionaryEntry holds HTML that the reader of dictionaries wrote itself.
type dictionaryEntry struct {
	Dictionary, Home, Address, Page, Language string
	Version                                   int
	License                                   content.License
	Devanagari, TEI                           bool
	Body                                      template.HTML
	Neighbours                                []link
}

func (p DictionaryPages) entry(_ http.ResponseWriter, r *http.Request) (v frame.View, err error) {
	err = p.API.With(r, func(d *dictionaries.Dictionary, _ bool) error {
		a, err := d.Article(r.Context(), httpkit.Var(r, "id"))
		if err != nil {
			return err
		}
		e := &dictionaryEntry{
			Dictionary: d.Metadata.Title, Home: msalt.Home(d), Address: p.Site.Site.URL(r, msalt.Home(d)+"articles/"+a.ID), Page: a.Page,
			Version: d.Version, License: d.Metadata.License, TEI: a.TEI != "", Devanagari: strings.HasSuffix(r.URL.Path, "/"+a.ID+"/deva"),
			Language: d.Language.Tag(translit.ISO),
		}
		if e.Devanagari {
			a.HTML, e.Language = dictionary.InDevanagari(a.HTML, d.Language), d.Language.Tag(translit.Deva)
		}
		e.Body = template.HTML(strings.ReplaceAll(a.HTML, "<b>", `<b lang="`+e.Language+`">`))
		v = frame.View{Template: templates["entry"], Data: e}
		v.Title, err = e.placeAmong(r, d, a)
		return err
	})
	return v, err
}

// placeAmong lists the words around the article's first headword, and returns that.
func (e *dictionaryEntry) placeAmong(r *http.Request, d *dictionaries.Dictionary, a dictionaries.Article) (string, error) {
	first, err := d.HeadwordsOf(r.Context(), a, 0, 1)
	if err != nil || len(first) == 0 {
		return "", err
	}
	lexicon, err := d.Lexicon(r.Context())
	if err != nil {
		return "", err
	}
	for _, l := range lexicon.Around(first[0].ID, neighbours) {
		e.Neighbours = append(e.Neighbours, link{URL: e.Home + "articles/" + l.ArticleID, Label: l.Word})
	}
	return first[0].Word + " · " + d.Metadata.Title, nil
}

package public

import (
	"cmp"
	"html/template"
	"net/http"
	"strconv"
	"strings"
	"time"

	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/citation"
	"pressmark/web/internal/layout"
)

const neighbours = 7

// article is a dictionary's article among its neighbours.
type article struct {
	Form       *lookup
	Dictionary *dictionaries.Dictionary
	Word       headword
	Address    string
	Page       string // in the printed book
	TEI        bool
	Body       template.HTML
	Scripts    []link
	Neighbours []headword
}

func (s *Site) article(r *http.Request) (v layout.View, err error) {
	id, shown := httpkit.Var(r, "id"), scriptOf(r)
	if strings.HasSuffix(r.URL.Path, "/"+id+"/deva") {
		shown = script{translit.Deva}
	}
	err = s.Dictionaries.Named(r.Context(), callerOf(r), httpkit.Var(r, "siglum"), func(d *dictionaries.Dictionary, _ bool) error {
		a, err := d.Article(r.Context(), id)
		if err != nil {
			return err
		}
		page := &article{
			Form: lookupOf(r, wire.DictionaryPage(d.Siglum), d.Siglum, shown, d), Dictionary: d, Address: s.Renderer.Site.URL(r, script{}.articleURL(d, a.ID)),
			Page: a.Page, TEI: a.TEI != "", Body: shown.article(a.HTML, d.Language),
		}
		for _, other := range []script{{}, {translit.IAST}, {translit.Deva}} {
			if d.Language.HasSchemes() {
				page.Scripts = append(page.Scripts, link{URL: other.articleURL(d, a.ID), Label: schemeNames[other.scheme()], Current: other == shown})
			}
		}
		err = page.placeAmong(r, a, shown)
		v = view("article", joinNonEmpty(" · ", page.Word.Label, d.Metadata.Title), page, "suggest.js")
		entry := s.describe(s.subjectAt(r, citation.Entry, cmp.Or(page.Word.Label, a.ID), script{}.articleURL(d, a.ID)), d.Metadata, time.Time{})
		entry.Container, entry.Version, entry.FirstPage, entry.Summary = d.Metadata.Title, strconv.Itoa(d.Version), a.Page, markup.Text(a.HTML)
		v = v.Shows(d.UUID, entry)
		return err
	})
	return v, err
}

// placeAmong lists the words around the article's first headword.
func (page *article) placeAmong(r *http.Request, a dictionaries.Article, shown script) error {
	d := page.Dictionary
	first, err := d.HeadwordsOf(r.Context(), a, 0, 1)
	if err != nil || len(first) == 0 {
		return err
	}
	page.Word = shown.headword(d, &first[0])
	lexicon, err := d.Lexicon(r.Context())
	if err != nil {
		return err
	}
	for _, l := range lexicon.Around(first[0].ID, neighbours) {
		word := shown.headword(d, &l)
		word.Current = l.ID == first[0].ID
		page.Neighbours = append(page.Neighbours, word)
	}
	return nil
}

package queries

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"pressmark/domain/dictionary"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/wire"
)

// article is a hit in a dictionary.
type article struct {
	in    *dictionaries.Dictionary
	place int32
}

// articleSet gathers articles, each once.
type articleSet struct {
	dictionaries []*dictionaries.Dictionary
	articles     []article
	headwords    map[article]string // by which it was found; empty if by its text
}

func (s *articleSet) add(a article, headword string) {
	if _, has := s.headwords[a]; !has {
		s.articles, s.headwords[a] = append(s.articles, a), headword
	}
}

// articlesIn finds articles by headword, in the likeliest scheme that gives
// one or else without diacritics, and then by their text.
func articlesIn(ctx context.Context, q findTerms, visible []*dictionaries.Dictionary) (resultSet, error) {
	s := &articleSet{dictionaries: visible, headwords: map[article]string{}}
	scheme, err := s.addExact(ctx, q.text)
	exact := len(s.articles)
	if err == nil && exact == 0 {
		err = s.addByHeadword(ctx, dictionary.Query{Text: q.text, Scheme: scheme, Loose: true})
	}
	if err == nil {
		err = s.addByText(ctx, q.text, scheme)
	}
	return resultSet{total: len(s.articles), exact: exact, fetch: func(ctx context.Context, offset, limit int) ([]Hit, error) {
		inISO := fulltext.Words(translit.Convert(q.text, scheme, translit.ISO, translit.Sanskrit))
		return s.describe(ctx, s.articles[offset:offset+limit], fulltext.NewMatcher(fulltext.Distinct(slices.Concat(q.patterns, inISO))...))
	}}, err
}

func (s *articleSet) addExact(ctx context.Context, text string) (translit.Scheme, error) {
	schemes := likelySchemes(text)
	if capitalized.MatchString(text) {
		if err := s.addByHeadword(ctx, dictionary.Query{Text: text, Scheme: translit.ISO}); err != nil {
			return translit.ISO, err
		}
	}
	ordinary := len(s.articles)
	for _, scheme := range schemes {
		if err := s.addByHeadword(ctx, dictionary.Query{Text: text, Scheme: scheme}); err != nil || len(s.articles) > ordinary {
			return scheme, err
		}
	}
	if ordinary > 0 {
		return translit.ISO, nil
	}
	return schemes[0], nil
}

func (s *articleSet) addByHeadword(ctx context.Context, q dictionary.Query) error {
	for _, d := range s.dictionaries {
		lexicon, err := d.Lexicon(ctx)
		if err != nil {
			return err
		}
		for _, listing := range lexicon.Search(q, math.MaxInt32) {
			s.add(article{d, listing.Article}, listing.Word)
		}
	}
	return nil
}

func (s *articleSet) addByText(ctx context.Context, text string, scheme translit.Scheme) error {
	text = cmp.Or(strings.Join(slices.DeleteFunc(strings.Fields(text), fulltext.IsStopWord), " "), text)
	for _, d := range s.dictionaries {
		places, err := d.Mentioning(ctx, text, scheme)
		if err != nil {
			return err
		}
		for _, place := range places {
			s.add(article{d, place}, "")
		}
	}
	return nil
}

// describe reads each run of one dictionary's articles at once.
func (s *articleSet) describe(ctx context.Context, articles []article, matcher *fulltext.Matcher) (hits []Hit, err error) {
	for len(hits) < len(articles) {
		run, d := articles[len(hits):], articles[len(hits)].in
		var places []int32
		for i := 0; i < len(run) && run[i].in == d; i++ {
			places = append(places, run[i].place)
		}
		read, err := d.ArticlesAt(ctx, places)
		if err != nil || len(read) < len(places) { // purged just now
			return hits, err
		}
		for i, a := range read {
			hits = append(hits, Hit{
				Title: cmp.Or(s.headwords[run[i]], a.Word), In: d.Metadata.Title, URL: wire.ArticlePage(d.Siglum, a.ID),
				Snippet: snippetOf(matcher, fulltext.LanguageOf(""), markup.Text(a.HTML)),
			})
		}
	}
	return hits, nil
}

// dictionariesIn finds dictionaries by their titles, which need not be in their own language.
func dictionariesIn(q findTerms, visible []*dictionaries.Dictionary) resultSet {
	var exact, others []Hit
	matcher, english := fulltext.NewMatcher(q.patterns...), fulltext.LanguageOf("")
	for _, d := range visible {
		m := d.Metadata
		if !q.hasAll(m.Title, english) && !q.hasAll(m.Title, fulltext.LanguageOf(m.Language)) {
			continue
		}
		hit := Hit{Title: m.Title, URL: wire.DictionaryPage(d.Siglum), Snippet: snippetOf(matcher, english, markup.Text(m.Summary), m.Title)}
		if q.isTitle(m.Title) {
			exact = append(exact, hit)
		} else {
			others = append(others, hit)
		}
	}
	hits := slices.Concat(exact, others)
	return resultSet{total: len(hits), exact: len(exact), fetch: func(_ context.Context, offset, limit int) ([]Hit, error) {
		return hits[offset : offset+limit], nil
	}}
}

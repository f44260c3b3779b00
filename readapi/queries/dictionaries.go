package queries

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"pressmark/domain/access"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/text/langtag"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
	"pressmark/readapi/locate"
)

// Dictionaries reads the dictionaries. Its methods take a callback, which is
// retried if a new edition replaces a dictionary while it runs.
type Dictionaries struct{ Reader *dictionaries.Reader }

// Visible runs read on the dictionaries that the caller may see.
func (q Dictionaries) Visible(ctx context.Context, caller access.Caller, read func(visible []*dictionaries.Dictionary, public bool) error) error {
	return q.Reader.With(ctx, func(all []*dictionaries.Dictionary) error {
		public := true
		visible := slices.DeleteFunc(slices.Clone(all), func(d *dictionaries.Dictionary) bool {
			verdict := access.Decide(caller, d.Standing)
			public = public && verdict != access.Private
			return !verdict.Visible()
		})
		return read(visible, public)
	})
}

// Named runs read on one dictionary, if the caller may see it. An empty siglum names the first open one.
func (q Dictionaries) Named(ctx context.Context, caller access.Caller, siglum string, read func(d *dictionaries.Dictionary, public bool) error) error {
	return q.Reader.With(ctx, func(all []*dictionaries.Dictionary) error {
		i := slices.IndexFunc(all, func(d *dictionaries.Dictionary) bool {
			return strings.EqualFold(d.Siglum, siglum) || siglum == "" && access.Decide(access.Caller{}, d.Standing).Visible()
		})
		if i < 0 {
			return access.Hidden.Refusal("dictionary")
		}
		verdict := access.Decide(caller, all[i].Standing)
		if !verdict.Visible() {
			return locate.Refuse(all[i].UUID, verdict.Refusal("dictionary"))
		}
		return read(all[i], verdict == access.Public)
	})
}

// ParseScheme reads a language tag that ends in a transliteration scheme. An empty tag names none.
func ParseScheme(lang string) (translit.Scheme, error) {
	scheme, known := translit.SchemeOf(lang)
	if !known && lang != "" {
		return scheme, fault.New(fault.Invalid, "'lang' is %q; it must end in %s, as x-iso does.", lang, fault.List(translit.Schemes(), "or"))
	}
	return scheme, nil
}

// Lookup is a search for headwords.
type Lookup struct {
	Text, Fulltext string
	Scheme         translit.Scheme // empty to try the likeliest ones
	Prefix         bool            // the headword is still being typed
	Offset, Limit  int
}

// Headword is a hit in one of the dictionaries searched.
type Headword struct {
	*dictionary.Listing
	In *dictionaries.Dictionary
}

// compare puts Sanskrit and Pāli first, which share an alphabet, and then each other language.
func (h Headword) compare(other Headword) int {
	alphabet := func(l translit.Language) translit.Language {
		if l.HasSchemes() {
			return ""
		}
		return l
	}
	return cmp.Or(cmp.Compare(alphabet(h.In.Language), alphabet(other.In.Language)), h.Compare(other.Listing))
}

// ForWordIn picks the dictionaries for a word of a text in some language. Sanskrit and Pāli are
// quoted in any language, so they stand in if it has none, and join it if the word is not plain ASCII.
func ForWordIn(tag, word string, all []*dictionaries.Dictionary) []*dictionaries.Dictionary {
	base := func(tag string) string {
		first, _, _ := strings.Cut(langtag.Read(tag), "-")
		return strings.ToLower(first)
	}
	wanted := base(tag)
	if wanted == "" {
		return all
	}
	isOwn := func(d *dictionaries.Dictionary) bool { return base(string(d.Language)) == wanted }
	mayBeQuoted := !slices.ContainsFunc(all, isOwn) || utf8.RuneCountInString(word) < len(word)
	return slices.DeleteFunc(slices.Clone(all), func(d *dictionaries.Dictionary) bool { return !isOwn(d) && (!mayBeQuoted || !d.Language.HasSchemes()) })
}

// Run tries each scheme until one matches a headword, and only then compares
// without diacritics. It returns one page of hits, and the scheme that it took.
func (q Lookup) Run(ctx context.Context, in ...*dictionaries.Dictionary) ([]Headword, translit.Scheme, error) {
	schemes := []translit.Scheme{q.Scheme}
	if q.Scheme == "" {
		schemes = likelySchemes(cmp.Or(q.Text, q.Fulltext))
	}
	if q.Prefix {
		q.Text += "*"
	}
	for _, scheme := range schemes {
		hits, err := q.match(ctx, in, dictionary.Query{Text: q.Text, Scheme: scheme})
		if err != nil || len(hits) > 0 {
			return hits[min(q.Offset, len(hits)):], scheme, err
		}
	}
	// A headword that matched and only lacked the full text is no reason to loosen.
	exact, err := Lookup{Limit: 1}.match(ctx, in, dictionary.Query{Text: q.Text, Scheme: schemes[0]})
	if err != nil || len(exact) > 0 {
		return nil, schemes[0], err
	}
	hits, err := q.match(ctx, in, dictionary.Query{Text: q.Text, Scheme: schemes[0], Loose: true})
	return hits[min(q.Offset, len(hits)):], schemes[0], err
}

// match merges the dictionaries' hits in alphabetical order, up to the end of the page.
func (q Lookup) match(ctx context.Context, in []*dictionaries.Dictionary, query dictionary.Query) (hits []Headword, err error) {
	for _, d := range in {
		lexicon, err := d.Lexicon(ctx)
		if err == nil && q.Fulltext != "" {
			query.Within = new([]int32)
			*query.Within, err = d.Mentioning(ctx, q.Fulltext, query.Scheme)
		}
		if err != nil {
			return nil, err
		}
		listings := lexicon.Search(query, q.Offset+q.Limit)
		hits = slices.Grow(hits, len(listings))
		for _, listing := range listings {
			hits = append(hits, Headword{listing, d})
		}
	}
	if len(in) > 1 {
		slices.SortStableFunc(hits, Headword.compare)
	}
	return hits[:min(len(hits), q.Offset+q.Limit)], nil
}

func likelySchemes(text string) []translit.Scheme {
	return append(translit.Guess(text, translit.Sanskrit), translit.ISO)
}

const maxSuggestions = 10

// Suggest lists the nearest spellings, as they are stored and each once.
func Suggest(ctx context.Context, in []*dictionaries.Dictionary, q dictionary.Query) ([]string, error) {
	near, err := Near(ctx, in, q)
	words := []string{}
	for _, h := range near {
		words = append(words, h.Word)
	}
	return words, err
}

// Near has a headword for each of the nearest spellings.
func Near(ctx context.Context, in []*dictionaries.Dictionary, q dictionary.Query) (nearest []Headword, err error) {
	type suggestion struct {
		Headword
		distance int
	}
	var near []suggestion
	for _, d := range in {
		lexicon, err := d.Lexicon(ctx)
		if err != nil {
			return nil, err
		}
		for _, s := range lexicon.Near(q) {
			near = append(near, suggestion{Headword{s.Listing, d}, s.Distance})
		}
	}
	slices.SortStableFunc(near, func(a, b suggestion) int { return cmp.Or(a.distance-b.distance, a.compare(b.Headword)) })
	for _, s := range near {
		if len(nearest) < maxSuggestions && !slices.ContainsFunc(nearest, func(h Headword) bool { return h.Word == s.Word }) {
			nearest = append(nearest, s.Headword)
		}
	}
	return nearest, nil
}

package queries

import (
	"cmp"
	"context"
	"regexp"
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
	Stems          bool            // a word that matches nothing is tried without its ending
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

// Found is a page of hits, and how the query was read.
type Found struct {
	Hits []Headword
	// Schemes has a second one if the query has hits in both.
	Schemes []translit.Scheme
	// Stem is the headword that was found by taking an ending off, in ISO 15919.
	Stem string
}

// Run returns one page of hits, and the scheme that it took.
func (q Lookup) Run(ctx context.Context, in ...*dictionaries.Dictionary) ([]Headword, translit.Scheme, error) {
	found, err := q.Find(ctx, in...)
	return found.Hits, found.Schemes[0], err
}

// Find tries each scheme until one matches a headword. Only then does it
// compare without diacritics, and last without an ending.
func (q Lookup) Find(ctx context.Context, in ...*dictionaries.Dictionary) (Found, error) {
	schemes := []translit.Scheme{q.Scheme}
	if q.Scheme == "" {
		schemes = likelySchemes(cmp.Or(q.Text, q.Fulltext))
	}
	found, err := q.exactly(ctx, in, schemes...)
	switch {
	case err != nil:
	case len(found.Hits) == 0:
		found, err = q.loosely(ctx, in, schemes)
	case q.Scheme == "" && capitalized.MatchString(q.Text) && found.Schemes[0] != translit.ISO:
		found, err = q.withOrdinaryWord(ctx, in, found)
	}
	found.Hits = found.Hits[min(q.Offset, len(found.Hits)):min(q.Offset+q.Limit, len(found.Hits))]
	return found, err
}

// capitalized matches "Karma", which is karma at the start of a sentence and kharma in SLP1.
var capitalized = regexp.MustCompile(`^[A-Z][a-z *?-]*$`)

func (q Lookup) exactly(ctx context.Context, in []*dictionaries.Dictionary, schemes ...translit.Scheme) (Found, error) {
	for i, scheme := range schemes {
		hits, err := q.match(ctx, in, dictionary.Query{Text: q.Text, Scheme: scheme, Prefix: q.Prefix})
		if err != nil || len(hits) > 0 {
			return Found{Hits: hits, Schemes: schemes[i : i+1]}, err
		}
	}
	return Found{Schemes: schemes[:1]}, nil
}

func (q Lookup) loosely(ctx context.Context, in []*dictionaries.Dictionary, schemes []translit.Scheme) (found Found, err error) {
	found.Schemes = schemes[:1]
	// A headword that matched and only lacked the full text is no reason to loosen.
	query := dictionary.Query{Text: q.Text, Scheme: schemes[0], Prefix: q.Prefix}
	if exact, err := (Lookup{Limit: 1}).match(ctx, in, query); err != nil || len(exact) > 0 {
		return found, err
	}
	query.Loose = true
	if found.Hits, err = q.match(ctx, in, query); err != nil || len(found.Hits) > 0 {
		return found, err
	}
	if q.Scheme == "" && capitalized.MatchString(q.Text) {
		schemes = append([]translit.Scheme{translit.ISO}, schemes...)
	}
	if stemmed, err := q.byStem(ctx, in, schemes...); err != nil || len(stemmed.Hits) > 0 {
		return stemmed, err
	}
	return found, nil
}

func (q Lookup) byStem(ctx context.Context, in []*dictionaries.Dictionary, schemes ...translit.Scheme) (Found, error) {
	in = slices.DeleteFunc(slices.Clone(in), func(d *dictionaries.Dictionary) bool { return !q.Stems || !d.Language.HasSchemes() })
	for i, scheme := range schemes {
		for _, stem := range dictionary.Stems(q.Text, scheme) {
			hits, err := q.match(ctx, in, dictionary.Query{Text: stem, Scheme: translit.ISO})
			if err != nil || len(hits) > 0 {
				return Found{Hits: hits, Schemes: schemes[i : i+1], Stem: stem}, err
			}
		}
	}
	return Found{Schemes: schemes[:1]}, nil
}

// withOrdinaryWord puts the hits for a capitalized word before those of a scheme in which its capital is a letter.
func (q Lookup) withOrdinaryWord(ctx context.Context, in []*dictionaries.Dictionary, cased Found) (Found, error) {
	word, err := q.exactly(ctx, in, translit.ISO)
	if err == nil && len(word.Hits) == 0 {
		word, err = q.byStem(ctx, in, translit.ISO)
	}
	if err != nil || len(word.Hits) == 0 {
		return cased, err
	}
	listed := map[*dictionary.Listing]bool{}
	for _, h := range word.Hits {
		listed[h.Listing] = true
	}
	if others := slices.DeleteFunc(cased.Hits, func(h Headword) bool { return listed[h.Listing] }); len(others) > 0 {
		word.Hits, word.Schemes = append(word.Hits, others...), []translit.Scheme{translit.ISO, cased.Schemes[0]}
	}
	return word, nil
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

package search

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/wire"
)

const (
	textKey = "text"
	sortKey = "sort"
)

var (
	keyed      = regexp.MustCompile(`^([A-Za-z_][A-Za-z0-9]*):\S`)
	laterKeyed = regexp.MustCompile(`\s[A-Za-z_][A-Za-z0-9]*:\S`)

	sorts = map[string]search.Sort{"pubdate": search.ByDate, "version": search.ByVersion, "popularity": search.ByPopularity}
)

// item is one part of a query: word, "several words", key:word or key:"several words".
type item struct{ key, value string }

func split(text string) (items []item) {
	text = fulltext.StraightenQuotes(text)
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		next := item{key: textKey}
		if match := keyed.FindStringSubmatch(text); match != nil {
			next.key, text = match[1], text[len(match[1])+1:]
		}
		next.value, text = cutValue(text)
		items = append(items, next)
	}
	return items
}

// cutValue closes an unclosed quote where the free text ends.
func cutValue(text string) (value, rest string) {
	end := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
	if quoted, opens := strings.CutPrefix(text, `"`); opens {
		if value, rest, closes := strings.Cut(quoted, `"`); closes {
			return strings.TrimSpace(value), rest
		}
		if text, end = quoted, -1; laterKeyed.MatchString(text) {
			end = laterKeyed.FindStringIndex(text)[0]
		}
	}
	if end < 0 {
		end = len(text)
	}
	return strings.TrimSpace(text[:end]), text[end:]
}

// request is a query as understood: what to search for, and what to echo.
type request struct {
	search.Query
	terms, filters []item
	sorts          []string
	dropped        bool // it had a filter that is unknown or invalid
}

func parse(text string) (r request) {
	for _, it := range split(text) {
		switch it.key {
		case textKey:
			r.addTerm(it)
		case sortKey:
			if sort, known := sorts[strings.ToLower(it.value)]; known {
				r.Sorts, r.sorts = append(r.Sorts, sort), append(r.sorts, it.value)
			}
		default:
			r.addFilter(it)
		}
	}
	r.Terms = fulltext.Distinct(r.Terms)
	return r
}

func (r *request) empty() bool { return len(r.terms) == 0 && len(r.filters) == 0 && !r.dropped }

func (r *request) addTerm(it item) {
	if pattern := fulltext.Phrase(it.value); len(pattern.Slots) > 0 && !fulltext.IsStopWord(it.value) {
		r.Terms, r.terms = append(r.Terms, pattern), append(r.terms, it)
	}
}

// addFilter echoes a repeated key, though only subjects and keywords add up.
func (r *request) addFilter(it item) {
	filter, valid := filterOf(it)
	if !valid {
		r.dropped = true
		return
	}
	repeated := slices.ContainsFunc(r.Filters, func(f search.Filter) bool { return f.Key == filter.Key })
	if !repeated || filter.Key == search.Subject || filter.Key == search.Keyword {
		r.Filters = append(r.Filters, filter)
	}
	r.filters = append(r.filters, it)
}

func filterOf(it item) (f search.Filter, valid bool) {
	f = search.Filter{Key: search.Key(it.key), Value: it.value}
	switch f.Key {
	case search.Type:
		f.Value = string(wire.KindCalled(it.value))
	case search.PubYear:
		year, err := strconv.ParseUint(it.value, 10, 31)
		return search.Filter{Key: f.Key, Value: strconv.FormatUint(year, 10)}, err == nil
	}
	return f, f.Key.Known() && strings.TrimSpace(fulltext.Fold(f.Value)) != ""
}

func modeOf(t string) search.Mode {
	switch strings.ToUpper(t) {
	case "AND":
		return search.All
	case "OR":
		return search.Any
	}
	return search.AllKnown
}

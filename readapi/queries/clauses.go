package queries

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/wire"
)

// The keys of the clauses that are not filters.
const (
	TextKey = "text"
	SortKey = "sort"
)

var (
	keyed      = regexp.MustCompile(`^([A-Za-z_][A-Za-z0-9]*):\S`)
	laterKeyed = regexp.MustCompile(`\s[A-Za-z_][A-Za-z0-9]*:\S`)

	sorts = map[string]search.Sort{"pubdate": search.ByDate, "version": search.ByVersion, "popularity": search.ByPopularity}
)

// Clause is one part of a query: word, "several words", key:word or key:"several words".
type Clause struct{ Key, Value string }

// Clauses splits a query in the archive's search syntax.
func Clauses(text string) (clauses []Clause) {
	text = fulltext.StraightenQuotes(text)
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		next := Clause{Key: TextKey}
		if match := keyed.FindStringSubmatch(text); match != nil {
			next.Key, text = match[1], text[len(match[1])+1:]
		}
		next.Value, text = cutValue(text)
		clauses = append(clauses, next)
	}
	return clauses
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

// Filter reads the clause as a filter.
func (c Clause) Filter() (f search.Filter, valid bool) {
	f = search.Filter{Key: search.Key(c.Key), Value: c.Value}
	switch f.Key {
	case search.Type:
		f.Value = string(wire.KindCalled(c.Value))
	case search.PubYear:
		year, err := strconv.ParseUint(c.Value, 10, 31)
		return search.Filter{Key: f.Key, Value: strconv.FormatUint(year, 10)}, err == nil
	}
	return f, f.Key.Known() && strings.TrimSpace(fulltext.Fold(f.Value)) != ""
}

// Sort reads the clause as an order.
func (c Clause) Sort() (search.Sort, bool) {
	sort, known := sorts[strings.ToLower(c.Value)]
	return sort, known && c.Key == SortKey
}

// SplitFilters takes the filters and sorts, such as subject:Arts, out of a query.
func SplitFilters(text string) (rest string, filters []search.Filter, order []search.Sort) {
	var words []string
	for _, c := range Clauses(text) {
		filter, isFilter := c.Filter()
		sort, isSort := c.Sort()
		switch {
		case isFilter:
			filters = append(filters, filter)
		case isSort:
			order = append(order, sort)
		case c.Key == TextKey && strings.Contains(c.Value, " "):
			words = append(words, `"`+c.Value+`"`)
		case c.Key == TextKey:
			words = append(words, c.Value)
		default:
			words = append(words, c.Key+":"+c.Value)
		}
	}
	if len(filters)+len(order) == 0 {
		return text, nil, nil
	}
	return strings.Join(words, " "), filters, order
}

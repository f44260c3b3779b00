package search

import (
	"strings"

	"pressmark/projections/search"
)

// Keyed takes the filters and sorts, such as subject:Arts, out of a query.
func Keyed(text string) (rest string, filters []search.Filter, order []search.Sort) {
	var words []string
	for _, it := range split(text) {
		filter, isFilter := filterOf(it)
		sort, isSort := sorts[strings.ToLower(it.value)]
		switch {
		case isFilter:
			filters = append(filters, filter)
		case it.key == sortKey && isSort:
			order = append(order, sort)
		case it.key == textKey && strings.Contains(it.value, " "):
			words = append(words, `"`+it.value+`"`)
		case it.key == textKey:
			words = append(words, it.value)
		default:
			words = append(words, it.key+":"+it.value)
		}
	}
	if len(filters)+len(order) == 0 {
		return text, nil, nil
	}
	return strings.Join(words, " "), filters, order
}

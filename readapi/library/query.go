package library

import (
	"cmp"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/listing"
)

const maxRange, maxFilters = 50, 50

// query reads the paging, order and filters of a list.
func (c call) query() (q listing.Query, err error) {
	size, err := c.positive(maxRange, "range", "page[size]")
	if err != nil {
		return q, err
	}
	number, err := c.positive(1, "page", "page[number]")
	if err != nil {
		return q, err
	}
	window := httpkit.NthPage(number, min(size, maxRange))
	q.Offset, q.Limit, q.Sort = window.Offset, window.Limit, c.names("sort")
	if q.Filters, err = filtersOf(c.r.URL.Query()); len(q.Filters)+len(q.Sort) > maxFilters {
		err = fault.New(fault.Invalid, "The request passes the limit of %d filters and sort keys.", maxFilters)
	}
	return q, err
}

var positiveNumber = regexp.MustCompile(`^0*[1-9][0-9]*$`)

func (c call) positive(fallback int, names ...string) (int, error) {
	for _, name := range names {
		value := httpkit.Query(c.r, name)
		if value == "" {
			continue
		}
		if !positiveNumber.MatchString(value) {
			return 0, fault.New(fault.Invalid, "The parameter %q must be a whole number from 1, not %q.", name, value)
		}
		n, _ := strconv.ParseInt(value, 10, 32) // one that is too large gives the largest
		return int(n), nil
	}
	return fallback, nil
}

func (c call) names(parameter string) []string {
	return strings.Fields(strings.ReplaceAll(httpkit.Query(c.r, parameter), ",", " "))
}

var filterKey = regexp.MustCompile(`^filter\[([^\]]+)\](?:\[(value|operator)\])?(?:\[([0-9]{0,6})\])?$`)

// terms are the values and the operators that were sent for one field.
type terms struct{ values, operators []string }

func filtersOf(parameters url.Values) (filters []listing.Filter, err error) {
	byField := map[string]terms{}
	// Shorter keys go first, so that [10] follows [9].
	for _, key := range slices.SortedFunc(maps.Keys(parameters), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }) {
		if key != "filter" && !strings.HasPrefix(key, "filter[") {
			continue
		}
		parts := filterKey.FindStringSubmatch(httpkit.Storable(key))
		if parts == nil {
			return nil, fault.New(fault.Invalid, "The parameter %q is no filter. Write filter[field], or filter[field][value] and filter[field][operator].", key)
		}
		t := byField[parts[1]]
		for _, value := range parameters[key] {
			if parts[2] == "operator" {
				t.operators = append(t.operators, strings.ToUpper(strings.Trim(value, `"' `)))
			} else {
				t.values = append(t.values, httpkit.Storable(value))
			}
		}
		byField[parts[1]] = t
	}
	for _, field := range slices.Sorted(maps.Keys(byField)) {
		filters = append(filters, byField[field].filters(field)...)
	}
	return filters, nil
}

// filters gives all values to an operator that takes several, else one to each.
func (t terms) filters(field string) (filters []listing.Filter) {
	operator := cmp.Or(cmp.Or(t.operators...), "=")
	if len(t.values) == 0 || slices.Contains([]string{"IN", "NOT IN", "BETWEEN"}, operator) {
		return []listing.Filter{{Field: field, Operator: operator, Values: t.values}}
	}
	for i, value := range t.values {
		if i < len(t.operators) {
			operator = cmp.Or(t.operators[i], "=")
		}
		filters = append(filters, listing.Filter{Field: field, Operator: operator, Values: []string{value}})
	}
	return filters
}

func equals(field, value string) listing.Filter {
	return listing.Filter{Field: field, Operator: "=", Values: []string{value}}
}

// filterByIDs narrows a list to the ids in an address such as "repo_items/1,2".
func (c call) filterByIDs(q *listing.Query) {
	if c.id != "" {
		q.Filters = append(q.Filters, listing.Filter{Field: "id", Operator: "IN", Values: strings.FieldsFunc(c.id, func(r rune) bool { return r == ',' })})
	}
}

// Package listing turns a caller's filters and sort order into SQL, over fields
// that a query declares. The caller's text only ever becomes a parameter.
package listing

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/fault"
)

// Filter is a condition on a field. A field with several values meets it if one
// of them does, and meets a negation if none fails it.
type Filter struct {
	Field, Operator string
	Values          []string
}

// Query is a page of a filtered list.
type Query struct {
	Filters       []Filter
	Sort          []string // fields, each descending after a "-"
	Offset, Limit int
}

// Field says how SQL reads one field of a row. Text compares without regard to case.
type Field struct {
	// Value is an expression for a single value, or Values a query for any number.
	Value, Values string
	Numeric       bool
	// Normalize, if set, brings a caller's value into the stored form.
	Normalize func(string) string
}

// Fields are by name.
type Fields map[string]Field

// Args gathers the parameters of a statement.
type Args []any

// Add returns the value's placeholder.
func (a *Args) Add(value any) string {
	*a = append(*a, value)
	return "$" + strconv.Itoa(len(*a))
}

func (f Fields) find(name, use string) (Field, error) {
	field, known := f[name]
	if !known {
		return field, fault.New(fault.Invalid, "The %s %q is not allowed here. The fields are %s.", use, name, strings.Join(slices.Sorted(maps.Keys(f)), ", "))
	}
	return field, nil
}

// Where is the conjunction of the filters.
func (f Fields) Where(filters []Filter, args *Args) (string, error) {
	conditions := []string{"true"}
	for _, filter := range filters {
		field, err := f.find(filter.Field, "filter")
		if err != nil {
			return "", err
		}
		condition, err := field.condition(filter, args)
		if err != nil {
			return "", err
		}
		conditions = append(conditions, condition)
	}
	return strings.Join(conditions, " AND "), nil
}

// operators has the SQL of each operator, which takes the field and an array of the caller's values.
var operators = map[string]string{
	"=": "%s = ANY(%s)", "IN": "%s = ANY(%s)", "BETWEEN": "%s BETWEEN (%[2]s)[1] AND (%[2]s)[2]",
	">": "%s > ALL(%s)", "<": "%s < ALL(%s)", ">=": "%s >= ALL(%s)", "<=": "%s <= ALL(%s)",
	"CONTAINS": "strpos(%s::text, (%s)[1]::text) > 0", "STARTS_WITH": "starts_with(%s::text, (%s)[1]::text)",
}

func (f Field) condition(filter Filter, args *Args) (string, error) {
	operator, negation := filter.Operator, ""
	if operator == "<>" || operator == "!=" || operator == "NOT IN" {
		operator, negation = "IN", "NOT "
	}
	switch {
	case operators[operator] == "":
		return "", fault.New(fault.Invalid, "The operator %q is not allowed in a filter.", filter.Operator)
	case len(filter.Values) == 0, operator == "BETWEEN" && len(filter.Values) != 2:
		return "", fault.New(fault.Invalid, "The filter %q needs a value, or two for BETWEEN.", filter.Field)
	}
	wanted, err := f.array(filter, args)
	if f.Values == "" {
		return negation + "(" + fmt.Sprintf(operators[operator], f.comparable(f.Value), wanted) + ")", err
	}
	return negation + "EXISTS (SELECT FROM (" + f.Values + ") AS field(v) WHERE " + fmt.Sprintf(operators[operator], f.comparable("v"), wanted) + ")", err
}

func (f Field) array(filter Filter, args *Args) (string, error) {
	values := slices.Clone(filter.Values)
	for i, value := range values {
		if _, err := strconv.ParseInt(value, 10, 64); f.Numeric && err != nil {
			return "", fault.New(fault.Invalid, "The filter %q takes whole numbers, not %q.", filter.Field, value)
		}
		if f.Normalize != nil {
			values[i] = f.Normalize(value)
		}
	}
	if f.Numeric {
		return args.Add(pq.Array(values)) + "::bigint[]", nil
	}
	return "public.fold(" + args.Add(pq.Array(values)) + "::text[]::text)::text[]", nil
}

func (f Field) comparable(value string) string {
	if f.Numeric {
		return value
	}
	return "public.fold(" + value + ")"
}

// Order is the keys of ORDER BY. last breaks ties, so that no two pages overlap.
func (f Fields) Order(sort []string, last string) (string, error) {
	var keys []string
	for _, key := range sort {
		name, descending := strings.CutPrefix(key, "-")
		field, err := f.find(name, "sort")
		if err != nil {
			return "", err
		}
		if key = field.comparable(field.Value); field.Values != "" {
			key = "(SELECT " + field.comparable("v") + " FROM (" + field.Values + ") AS field(v) LIMIT 1)"
		}
		if descending {
			key += " DESC NULLS LAST"
		}
		keys = append(keys, key)
	}
	return strings.Join(append(keys, last), ", "), nil
}

// Page is the LIMIT and OFFSET of the query.
func (q Query) Page() string { return fmt.Sprintf(" LIMIT %d OFFSET %d", q.Limit, q.Offset) }

// Select scans a page of a list into rows, and counts the whole list. from ends
// in a WHERE clause, and the field "id" breaks ties.
func (f Fields) Select(ctx context.Context, db sqlx.QueryerContext, rows any, columns, from string, q Query) (total int, err error) {
	var args Args
	where, err := f.Where(q.Filters, &args)
	if err != nil {
		return 0, err
	}
	order, err := f.Order(q.Sort, f["id"].Value)
	if err != nil {
		return 0, err
	}
	from = ` FROM ` + from + ` AND ` + where
	if err := sqlx.GetContext(ctx, db, &total, `SELECT count(*)`+from, args...); err != nil {
		return 0, err
	}
	return total, sqlx.SelectContext(ctx, db, rows, `SELECT `+columns+from+` ORDER BY `+order+q.Page(), args...)
}

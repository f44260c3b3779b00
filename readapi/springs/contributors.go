package springs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"pressmark/internal/format/table"
	"pressmark/internal/format/tei"
	"pressmark/projections/periodicals"
)

func (c call) contributors() error {
	return c.stream(asJSON, func(out io.Writer) error {
		list := listWriter{out: out, key: "contributor"}
		err := c.eachConstituent(func(issue periodicals.Work, constituent tei.Constituent) error {
			for _, name := range constituent.Creators() {
				list.add(object{
					"bmtnid": issue.ID, "label": issue.Title.Display(), "title": constituent.Title.Display(),
					"contributorid": text(name.ID), "byline": text(name.Byline),
					"contributionid": constituent.ID, "constituentid": constituent.ID,
				})
			}
			return list.err
		})
		return cmp.Or(err, list.close())
	})
}

// listWriter streams what wrapped builds, for a list of any length. It holds the first item back
// until it knows whether there is a second.
type listWriter struct {
	out   io.Writer
	key   string
	first []object
	open  bool
	err   error
}

func (l *listWriter) add(item object) {
	switch {
	case l.first == nil:
		l.first = []object{item}
		return
	case !l.open:
		l.open = true
		l.write(`{"`+l.key+`":[`, l.first[0])
	}
	l.write(",", item)
}

func (l *listWriter) write(before string, item object) {
	encoded, err := json.Marshal(item)
	if err == nil {
		_, err = fmt.Fprintf(l.out, "%s%s", before, encoded)
	}
	l.err = cmp.Or(l.err, err)
}

func (l *listWriter) close() error {
	if !l.open {
		l.write("", wrapped(l.key, l.first))
		return l.err
	}
	_, err := io.WriteString(l.out, "]}")
	return cmp.Or(l.err, err)
}

const csvHeader = "bmtnid,label,issueDate,magazine,contributorid,byline,constituentid,title\n"

func (c call) contributorsCSV() error {
	return c.stream(asCSV, func(out io.Writer) error {
		_, err := io.WriteString(out, csvHeader)
		return cmp.Or(err, c.eachConstituent(func(issue periodicals.Work, constituent tei.Constituent) error {
			var rows strings.Builder
			for _, name := range constituent.Names {
				rows.WriteString(strings.Join([]string{
					issue.ID, cell(issue.Title.Display()), issue.Start.Day(), issue.Magazine,
					cell(name.ID), quoted(name.Byline), cell(constituent.ID), quoted(constituent.Title.Display()),
				}, ",") + "\n")
			}
			_, err := io.WriteString(out, rows.String())
			return err
		}))
	})
}

// quoted is a cell in quotes that no spreadsheet takes for a formula. Clients
// expect quotes around bylines and titles, and elsewhere only where needed.
func quoted(value string) string {
	return strings.Trim(string(table.Write(table.Table{Header: []string{value}})), "\ufeff\n")
}

func cell(value string) string {
	if safe := quoted(value); safe != `"`+value+`"` || strings.Contains(value, ",") {
		return safe
	}
	return value
}

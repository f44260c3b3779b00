package dictionaries

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"pressmark/commands/intake"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/format/table"
)

// The names that a sheet's columns go by.
var (
	headwordNames = []string{"headword", "headwords", "lemma", "word", "term"}
	articleNames  = []string{"article", "definition", "meaning", "gloss", "translation", "entry", "text"}
	homonymNames  = []string{"homonym", "hom"}
	idNames       = []string{"id"}
)

// isSheet asks for a sheet's extension or its header, since any text with a
// comma in it is valid CSV.
func isSheet(name string, start []byte) bool {
	const headerWindow = 4096
	if slices.Contains([]string{".csv", ".tsv", ".tab"}, strings.ToLower(path.Ext(name))) {
		return true
	}
	for line := range bytes.FieldsFuncSeq(start[:min(len(start), headerWindow)], func(r rune) bool { return r == '\n' || r == '\r' }) {
		cells := strings.FieldsFunc(string(line), func(r rune) bool { return strings.ContainsRune(",;\t", r) })
		if columnOf(cells, headwordNames) >= 0 && columnOf(cells, articleNames) >= 0 {
			return true
		}
	}
	return false
}

// columnOf prefers the earlier of the names; -1 if none is there.
func columnOf(header, names []string) int {
	for _, name := range names {
		if i := slices.IndexFunc(header, func(cell string) bool { return table.Key(cell) == name }); i >= 0 {
			return i
		}
	}
	return -1
}

// columns are the places of a sheet's fields; -1 for one that it lacks.
type columns struct{ headword, article, homonym, id, width int }

func readSheet(r *reading, file intake.File) error {
	data, err := r.Load(file, table.Cost)
	if err != nil {
		return err
	}
	rows, at, err := r.layoutOf(data)
	for i := 0; err == nil && i < len(rows); i++ {
		err = r.readRow(rows[i], at)
	}
	return err
}

// layoutOf takes a sheet with no header as two columns, headword and article.
func (r *reading) layoutOf(data []byte) ([]table.Row, columns, error) {
	sheet, err := table.Read(data, table.Options{Headers: slices.Concat(headwordNames, articleNames, homonymNames, idNames)})
	header := sheet.Header
	at := columns{columnOf(header, headwordNames), columnOf(header, articleNames), columnOf(header, homonymNames), columnOf(header, idNames), len(header)}
	if err == nil && at.headword >= 0 && at.article >= 0 {
		return sheet.Rows, at, nil
	}
	if sheet, err = table.Read(data, table.Options{}); err != nil {
		return nil, at, err
	}
	if len(sheet.Header) != 2 || columnOf(sheet.Header, slices.Concat(headwordNames, articleNames)) >= 0 {
		return nil, at, fault.New(fault.Invalid, "it needs a header with the columns 'headword' and 'article', or just those two columns and no header")
	}
	r.Warn(r.file, "it has no header, so its first row, %q, was read as an entry", sheet.Header[0])
	return slices.Insert(sheet.Rows, 0, table.Row{Line: 1, Cells: sheet.Header}), columns{0, 1, -1, -1, 2}, nil
}

func (r *reading) readRow(row table.Row, at columns) error {
	cell := func(i int) string {
		if i < 0 || i >= len(row.Cells) {
			return ""
		}
		return strings.TrimSpace(row.Cells[i])
	}
	if surplus := cmp.Or(row.Cells[min(at.width, len(row.Cells)):]...); strings.TrimSpace(surplus) != "" {
		r.skip(row.Line, "it has more cells than there are columns; put quotes around a cell that holds the separator")
		return nil
	}
	if cell(at.article) == "" {
		r.skip(row.Line, "it has no article")
		return nil
	}
	if err := r.holdEntry(costOfByte * int64(len(cell(at.headword))+len(cell(at.article)))); err != nil {
		return err
	}
	scheme, err := r.schemeOf(cell(at.headword), row.Line)
	if err != nil {
		return err
	}
	homonym := r.homonymIn(cell(at.homonym), row.Line)
	entry := dictionary.Entry{ID: cell(at.id), Headwords: []dictionary.Headword{r.headword("", homonym, r.read(cell(at.headword), scheme))}}
	if id, numeric := table.Integer(entry.ID); numeric {
		entry.ID = strconv.Itoa(id)
	}
	a := r.newArticle()
	a.head(entry.Headwords)
	for i, line := range strings.Split(cell(at.article), "\n") {
		if i > 0 {
			a.lineBreak()
		}
		a.text(line)
	}
	entry.HTML = a.String()
	return r.emit(entry, row.Line)
}

func (r *reading) homonymIn(cell string, line int) int {
	number := cell
	if n, numeric := table.Integer(cell); numeric {
		number = strconv.Itoa(n)
	}
	homonym := homonymOf(number)
	if homonym == 0 && cell != "" && number != "0" {
		r.Warn(r.file, "line %d: the homonym %q is not a small whole number, and was left out", line, cell)
	}
	return homonym
}

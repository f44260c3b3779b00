package table_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/format/table"
)

var options = table.Options{Headers: []string{"id", "part type"}}

func TestDialects(t *testing.T) {
	for name, text := range map[string]string{
		"commas":     "id,part type\n1,\"a, \"\"b\"\"; c\"\n",
		"semicolons": "\uFEFFID;Part Type\r\n1;\"a, \"\"b\"\"; c\"\r\n;\r\n",
		"tabs":       "id\tpart_type\r1\ta, \"b\"; c",
		"sep line":   "sep=|\nid|part type\n1|a, \"b\"; c\n",
		"title":      "\"Outline\" of a book, 2024, draft\n\nid;part type\n1; \"a, \"\"b\"\"; c\" \n",
	} {
		got, err := table.Read([]byte(text), options)
		require.NoError(t, err, name)
		assert.Equal(t, "parttype", table.Key(got.Header[1]), name)
		require.Len(t, got.Rows, 1, name)
		assert.Equal(t, []string{"1", `a, "b"; c`}, got.Rows[0].Cells, name)
	}
}

func TestRowsKeepTheirPlaces(t *testing.T) {
	got, err := table.Read([]byte("\na;b\n\"x\r\ny\";1\n;\nz;2\n"), table.Options{})
	require.NoError(t, err)
	assert.Equal(t, []table.Row{{Line: 3, Number: 1, Cells: []string{"x\ny", "1"}}, {Line: 6, Number: 3, Cells: []string{"z", "2"}}}, got.Rows)
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "the file is empty",
		"1,T\n":                      "no header",
		"id,part type\n1,\"open\n2,": "line 2, column 2: the cell opens a quote",
		"id,part type\n\"a\"b,c":     "line 2, column 1: the cell opens a quote",
		"id,part type\n1,caf\xE9":    "the encoding is ambiguous",
		"id,part type\n1,a\x00":      "line 2, column 4: a zero byte",
	} {
		_, err := table.Read([]byte(text), options)
		assert.ErrorContains(t, err, want)
		assert.True(t, fault.Is(err, fault.Invalid))
	}
}

func TestFormulasStayText(t *testing.T) {
	cells := []string{"=1+1", "+1", "-i", "@x", " =1", "\t=1", "'=1", "'gro", "a=b"}
	written := table.Write(table.Table{Header: []string{"id"}, Rows: []table.Row{{Cells: cells}}})
	assert.Equal(t, "\uFEFF\"id\"\n"+`"'=1+1","'+1","'-i","'@x","' =1","'	=1","''=1","'gro","a=b"`+"\n", string(written))
	got, err := table.Read(written, options)
	require.NoError(t, err)
	assert.Equal(t, cells, got.Rows[0].Cells)
}

func TestInteger(t *testing.T) {
	for _, cell := range []string{"7", " 7.0 ", "7,00", "007", "７", "7E+00", "7,00e+00", "0.7E+01"} {
		n, ok := table.Integer(cell)
		assert.True(t, ok, cell)
		assert.Equal(t, 7, n)
	}
	n, _ := table.Integer("1.2030E+03")
	assert.Equal(t, 1203, n)
	for _, cell := range []string{"", "7.5", "1.000", "1,234", "7a", "99999999999999999999", "1.23E+03", "1.25E+01", "7E-01", "7e00"} {
		_, ok := table.Integer(cell)
		assert.False(t, ok, cell)
	}
}

package table

import (
	"bytes"
	"strings"
)

// Write gives the table as CSV: UTF-8 with a byte-order mark, every cell
// quoted, LF line ends. A cell that starts like a formula gets an apostrophe
// before it, which Read takes off again.
func Write(t Table) []byte {
	out := bytes.NewBufferString("\uFEFF")
	writeRecord(out, t.Header)
	for _, row := range t.Rows {
		writeRecord(out, row.Cells)
	}
	return out.Bytes()
}

func writeRecord(out *bytes.Buffer, cells []string) {
	for i, cell := range cells {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString(`"` + strings.ReplaceAll(escapeFormula(cell), `"`, `""`) + `"`)
	}
	out.WriteByte('\n')
}

// startsLikeFormula looks past apostrophes, so that a cell which already has
// one gets another and keeps its own.
func startsLikeFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "' ")
	return strings.IndexAny(cell, "=+-@\t\r\n＝＋－＠") == 0
}

func escapeFormula(cell string) string {
	if startsLikeFormula(cell) {
		return "'" + cell
	}
	return cell
}

func unescapeFormula(cell string) string {
	if startsLikeFormula(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

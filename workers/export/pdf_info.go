package export

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"pressmark/domain/content"
)

// pdfInfo lists the entries of the document's information dictionary.
func (e *exporter) pdfInfo() [][2]string {
	m, basis := e.Work.Metadata, ""
	if m.Parent != nil {
		basis = e.address(m.Parent.Ident)
	}
	rights := strings.Join(e.rights(), ". ")
	return [][2]string{
		{"Title", m.Title}, {"Author", strings.Join(append(names(m.Credits[content.Author]), e.pageAuthors()...), "; ")},
		{"Subject", rights}, // of the standard entries, which alone most viewers show, none is for rights
		{"Keywords", strings.Join(m.Keywords, ", ")}, {"Creator", "Pressmark"},
		{"Rights", rights}, {"License", e.licenseAddress(m.License)}, {"Source", e.address(e.Work.Ident())}, {"DerivedFrom", basis},
		{"Publisher", m.Edition.Publisher}, {"Issued", string(m.Edition.Issued)}, {"Series", m.Edition.Series.String()},
		{"DOI", m.Edition.DOI}, {"ISBN", strings.Join(m.Edition.ISBNs, ", ")},
	}
}

// pdfWriter passes a PDF on, and remembers enough of it to append an update.
type pdfWriter struct {
	io.Writer
	size int
	tail []byte
}

func (w *pdfWriter) Write(data []byte) (int, error) {
	const kept = 1024
	n, err := w.Writer.Write(data)
	w.size, w.tail = w.size+n, append(w.tail, data[max(0, n-kept):n]...)
	w.tail = w.tail[max(0, len(w.tail)-kept):]
	return n, err
}

var (
	pdfTrailer = regexp.MustCompile(`(?s)trailer\s*<<(.*)>>\s*startxref\s+(\d+)\s+%%EOF\s*$`)
	pdfSize    = regexp.MustCompile(`/Size (\d+)`)
	pdfInfoRef = regexp.MustCompile(`/Info \d+ \d+ R`)
)

// setInfo appends a new information dictionary, since the browser writes only the title there.
func (w *pdfWriter) setInfo(entries [][2]string) error {
	trailer := pdfTrailer.FindStringSubmatch(string(w.tail))
	if trailer == nil || !pdfSize.MatchString(trailer[1]) {
		return errors.New("the browser's PDF does not end in a trailer")
	}
	number, _ := strconv.Atoi(pdfSize.FindStringSubmatch(trailer[1])[1])
	object := fmt.Sprintf("\n%d 0 obj\n<<", number)
	for _, entry := range entries {
		if entry[1] != "" {
			object += "/" + entry[0] + " " + pdfText(entry[1]) + "\n"
		}
	}
	object += ">>\nendobj\n"
	rest := pdfInfoRef.ReplaceAllString(pdfSize.ReplaceAllString(trailer[1], ""), "")
	_, err := fmt.Fprintf(w.Writer, "%sxref\n0 1\n0000000000 65535 f \n%d 1\n%010d 00000 n \ntrailer\n<</Size %d%s\n/Info %d 0 R\n/Prev %s>>\nstartxref\n%d\n%%%%EOF\n",
		object, number, w.size+1, number+1, rest, number, trailer[2], w.size+len(object))
	return err
}

// pdfText is a string in UTF-16, written in hexadecimal so that nothing in it needs escaping.
func pdfText(text string) string {
	var hex strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&hex, "%04X", unit)
	}
	return "<FEFF" + hex.String() + ">"
}

package archive

import (
	"slices"
	"strings"

	"pressmark/internal/fault"
)

// Paper is a size of page on which a PDF can be printed.
type Paper struct {
	Name, Label   string
	Width, Height float64 // in millimetres
}

// Papers lists the sizes, A4 first.
func Papers() []Paper {
	return []Paper{
		{"a4", "A4", 210, 297}, {"letter", "US Letter", 215.9, 279.4}, {"a5", "A5", 148, 210}, {"b5", "B5", 176, 250}, {"6x9", "6 × 9 in", 152.4, 228.6},
	}
}

// ParsePaper takes a name in any letter case.
func ParsePaper(name string) (Paper, error) {
	papers := Papers()
	at := slices.IndexFunc(papers, func(p Paper) bool { return strings.EqualFold(p.Name, strings.TrimSpace(name)) })
	if at < 0 {
		return Paper{}, fault.New(fault.Invalid, "There is no paper %q. The sizes are a4, letter, a5, b5 and 6x9.", name)
	}
	return papers[at], nil
}

// Format is that of a PDF on this paper, as in "letter.pdf". The plain PDF is on the server's own.
func (p Paper) Format() Format { return Format(p.Name) + "." + PDF }

// Paper is zero for a format that names none.
func (f Format) Paper() Paper {
	name, _, _ := strings.Cut(string(f), ".")
	paper, _ := ParsePaper(name)
	return paper
}

// Extension is the format without its paper.
func (f Format) Extension() Format { return f[strings.LastIndexByte(string(f), '.')+1:] }

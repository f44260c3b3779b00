package outline

import (
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
)

// marker is the short code for a type. Where two share a type or a code, the first counts.
type marker struct {
	code  string
	class rdf.Term
}

type markers []marker

const (
	seriesCode        = "SN"
	reconstructedCode = "*"
)

var (
	isbn, issn = bf.Term("Isbn"), bf.Term("Issn")

	partMarkers = markers{
		{"T", bdr.Term("PartTypeText")}, {"S", bdr.Term("PartTypeSection")}, {"V", bdr.Term("PartTypeVolume")},
		{"C", bdr.Term("PartTypeChapter")}, {"Fa", bdr.Term("PartTypeFascicle")}, {"E", bdr.Term("PartTypeEditorial")},
		{"TOC", bdr.Term("PartTypeEditorial")}, {"E", bdr.Term("PartTypeTableOfContent")},
	}
	titleMarkers = markers{
		{"TP", bdo.Term("TitlePageTitle")}, {"C", bdo.Term("ColophonTitle")}, {"I", bdo.Term("IncipitTitle")},
		{"M", bdo.Term("RunningTitle")}, {reconstructedCode, bdo.Term("ReconstructedTitle")},
	}
	identifierMarkers = markers{
		{"ISBN", isbn}, {"ISSN", issn}, {"EAN", bf.Term("Ean")}, {"NLM", bdr.Term("NLMId")}, {"LTWA", bdr.Term("LTWAId")},
		{"CPN", bdr.Term("RefCPN")}, {"IsIAO", bdr.Term("RefIsIAO")}, {"NCLK", bdr.Term("RefNCLK")}, {"Drepung", bdr.Term("RefNCLK")},
	}
)

func (ms markers) find(wanted func(marker) bool) (marker, bool) {
	if i := slices.IndexFunc(ms, wanted); i >= 0 {
		return ms[i], true
	}
	return marker{}, false
}

func (ms markers) of(g *rdf.Graph, node rdf.Term) (marker, bool) {
	return ms.find(func(m marker) bool { return g.Has(node, rdf.Type, m.class) })
}

func (ms markers) named(code string) (marker, bool) {
	return ms.find(func(m marker) bool { return strings.EqualFold(m.code, code) })
}

func (m marker) prefix(text string) string {
	if m.code == reconstructedCode {
		return m.code + text
	}
	return "(" + m.code + ") " + text
}

// cutMarker splits "(code) text". Without a marker, the code is empty.
func cutMarker(value string) (code, text string) {
	if inside, opened := strings.CutPrefix(value, "("); opened {
		if code, text, closed := strings.Cut(inside, ")"); closed {
			return strings.TrimSpace(code), strings.TrimSpace(text)
		}
	}
	return "", value
}

// partCode gives the prefixed name of a type that has no code.
func partCode(class rdf.Term) string {
	if m, ok := partMarkers.find(func(m marker) bool { return m.class == class }); ok {
		return m.code
	}
	return prefixes.Format(class)
}

// checksumValid tests an ISBN of 10 or 13 digits, or an ISSN of 8. Any other identifier passes.
func checksumValid(class rdf.Term, number string) bool {
	switch number = compactNumber(number); {
	case class == isbn && len(number) == 13:
		return digitsDivide(number, 10, func(i int) int { return 1 + i%2*2 })
	case class == isbn && len(number) == 10, class == issn && len(number) == 8:
		return digitsDivide(number, 11, func(i int) int { return len(number) - i })
	}
	return class != isbn && class != issn
}

func digitsDivide(number string, modulus int, weight func(int) int) bool {
	sum := 0
	for i, c := range number {
		digit := strings.IndexRune("0123456789X"[:modulus], c)
		if digit < 0 || digit == 10 && i < len(number)-1 {
			return false
		}
		sum += digit * weight(i)
	}
	return sum%modulus == 0
}

var numberSeparators = strings.NewReplacer("-", "", "‐", "", "‑", "", "–", "", " ", "")

func compactNumber(number string) string { return strings.ToUpper(numberSeparators.Replace(number)) }

package periodicals

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"pressmark/commands/internal/delivery"
	"pressmark/internal/format/mets"
	"pressmark/internal/format/tei"
)

// partWriter shares the lines of the pages out among the parts of a logical map. No line is given twice.
type partWriter struct {
	*tei.Builder
	pages []delivery.Page
	// owners has the area of each line of each page, or nil.
	owners [][]*mets.Area
	lost   []string
}

// writeParts writes the constituents with their text, and then the text that is left. It returns the ids that no page has.
func writeParts(b *tei.Builder, parts []mets.Part, pages []delivery.Page) (lost []string) {
	w := &partWriter{Builder: b, pages: pages, owners: make([][]*mets.Area, len(pages))}
	for i, page := range pages {
		if page.Text != nil {
			w.owners[i] = make([]*mets.Area, len(page.Text.Lines))
		}
	}
	w.claimRanges(parts)
	for page, area := range soleClaims(parts) {
		for i, owner := range w.owners[page-1] {
			w.owners[page-1][i] = cmp.Or(owner, area)
		}
	}
	w.write(b.Top(), parts)
	for i := range pages {
		if left := w.linesOf(i+1, nil); len(left) > 0 {
			b.Loose(i+1).Write(i+1, pages[i].Text.Page, left)
		}
	}
	return w.lost
}

func (w *partWriter) claimRanges(parts []mets.Part) {
	for _, part := range parts {
		area := part.Area
		if w.claimRanges(part.Parts); area == nil || area.Begin == "" || w.pages[area.Page-1].Text == nil {
			continue
		}
		known, owners := w.pages[area.Page-1].Text.Parts, w.owners[area.Page-1]
		first, found := known[area.Begin]
		if !found {
			w.lost = append(w.lost, area.Begin)
			continue
		}
		for i := first.From; i < max(first.To, known[area.End].To); i++ {
			owners[i] = cmp.Or(owners[i], area)
		}
	}
}

// soleClaims gives each whole page to the innermost part that has it. One that parts share
// side by side goes to the part around them, since nothing says where one of them ends.
func soleClaims(parts []mets.Part) map[int]*mets.Area {
	claims, own := map[int]*mets.Area{}, map[int]*mets.Area{}
	for _, part := range parts {
		if area := part.Area; area != nil && area.Whole {
			own[area.Page] = area
		}
		for page, area := range soleClaims(part.Parts) {
			if _, shared := claims[page]; shared {
				area = nil
			}
			claims[page] = area
		}
	}
	for page, area := range own {
		claims[page] = cmp.Or(claims[page], area)
	}
	return claims
}

func (w *partWriter) linesOf(page int, area *mets.Area) (lines []int) {
	for i, owner := range w.owners[page-1] {
		if owner == area {
			lines = append(lines, i)
		}
	}
	return lines
}

func (w *partWriter) write(in tei.Division, parts []mets.Part) {
	for _, part := range parts {
		if area := part.Area; area == nil {
			w.write(w.AddConstituent(in, constituentOf(part)), part.Parts)
		} else if lines := w.linesOf(area.Page, area); len(lines) > 0 {
			in.Write(area.Page, w.pages[area.Page-1].Text.Page, lines)
		}
	}
}

// classes has Blue Mountain's names for the types of part that it knows.
var classes = map[string]string{
	"Article": "TextContent", "Textcontent": "TextContent", "Chapter": "TextContent",
	"Advertisement": "SponsoredAdvertisement", "Advert": "SponsoredAdvertisement", "Sponsoredad": "SponsoredAdvertisement",
}

func constituentOf(part mets.Part) tei.Constituent {
	words := strings.Fields(cases.Title(language.Und).String(strings.ReplaceAll(part.Type, "_", " ")))
	class := strings.Join(words, "")
	c := tei.Constituent{ID: part.ID, Title: part.Title, Names: part.Names, Languages: part.Languages, Class: cmp.Or(classes[class], class), Pages: pagesOf(part)}
	if c.Title.Main == "" && classes[class] == "" { // such as a title page
		c.Title.Main = strings.Join(words, " ")
	}
	return c
}

func pagesOf(part mets.Part) (runs []tei.Run) {
	if part.Area != nil {
		return []tei.Run{{part.Area.Page, part.Area.Page}}
	}
	for _, inner := range part.Parts {
		runs = append(runs, pagesOf(inner)...)
	}
	return slices.Compact(runs)
}

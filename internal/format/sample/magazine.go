package sample

import (
	"archive/zip"
	"cmp"
	_ "embed"
	"fmt"
	"text/template"
)

// The ids of the sample magazine and of its one issue.
const (
	MagazineID = "stick"
	IssueID    = "stick_2026-12_01"
)

//go:embed magazine/tei.tmpl
var teiTemplates string

// constituent is an article, illustration or advertisement. A "~" in its text is where a word may break.
type constituent struct {
	ID, Class, Title, Byline string
	Page                     int
	Blocks                   []*block
	Parts                    []constituent
}

type block struct {
	Type, Text string
	page       int // that it starts, if any
	figure     func(*sheet)
	Zone       *zone
}

func constituents() []constituent {
	paragraph := func(text string) *block { return &block{Type: "Paragraph", Text: text} }
	return []constituent{
		{ID: "c001", Class: "Illustration", Title: "Cover", Page: 1, Blocks: []*block{
			{Type: "Masthead", Text: "The Composing Stick", page: 1},
			{Type: "Byline", Text: "A small magazine of printing"},
			{Type: "Caption", Text: "Volume 1, number 1. December 2026.", figure: drawSorts},
		}},
		{ID: "c002", Class: "TextContent", Title: "Words from the Case", Byline: "The Composing Room", Page: 2, Blocks: []*block{
			{Type: "Head", Text: "Words from the Case", page: 2},
			{Type: "Byline", Text: "By the Composing Room"},
			paragraph("A com~pos~i~tor who sets type by hand stands be~fore two shal~low trays. The cap~i~tals lie in the up~per case, and the small let~ters in the low~er case, where they are quick~er to reach. The trays have gone from most shops, but their names have stayed on every key~board."),
			paragraph("Each let~ter is a lit~tle block of met~al called a sort. The com~pos~i~tor gath~ers them in a com~pos~ing stick, up~side down and from left to right, and feels for the nick that tells which way each one faces. When a line is near~ly full, the spaces are changed for thick~er or thin~ner ones un~til it stands firm."),
			paragraph("Be~tween the lines go thin strips of lead, and so the space be~tween lines is still called lead~ing. A let~ter that over~hangs its block, as the ital~ic f does, has a kern. Kerns break eas~i~ly, and a care~ful hand learns which neigh~bours they can bear."),
			paragraph("A full stick is emp~tied on to a gal~ley, and a rough proof is pulled from it. Er~rors are cheap to mend at this stage and dear at every lat~er one."),
			{Type: "Paragraph", page: 3, Text: "Af~ter print~ing, the type is washed and dis~trib~ut~ed: every sort goes back to its own box. A let~ter dropped in the wrong box is a mis~print wait~ing for the next job."},
		}, Parts: []constituent{
			{ID: "c003", Class: "Illustration", Title: "A Type Case", Page: 3, Blocks: []*block{
				{Type: "Caption", Text: "A type case. The commonest letters get the largest boxes.", figure: drawCase},
			}},
		}},
		{ID: "c004", Class: "TextContent", Title: "Folding a Sheet", Byline: "The Bindery", Page: 4, Blocks: []*block{
			{Type: "Head", Text: "Folding a Sheet", page: 4},
			{Type: "Byline", Text: "By the Bindery"},
			paragraph("Fold a sheet once and you have a fo~lio of four pages, like this mag~a~zine. Fold it twice for a quar~to of eight, and three times for an oc~ta~vo of six~teen."),
			paragraph("The pages must be laid on the press so that they come right af~ter fold~ing. This is im~po~si~tion. To learn it, fold a scrap of pa~per, num~ber its pages and open it again: half of them stand on their heads, and every pair of neigh~bours across the spine adds up to the same sum."),
		}},
		{ID: "c005", Class: "SponsoredAdvertisement", Title: "Wanted", Page: 4, Blocks: []*block{
			{Type: "Head", Text: "Wanted", figure: drawRule},
			paragraph("Your own mag~a~zine in this place. Send its TEI and its scans in one zip, and every word can be found on its page."),
		}},
	}
}

// Magazine returns a zip with a small magazine, one issue of it and that
// issue's scans. The zones in the TEI are where the words were drawn.
func Magazine() ([]byte, error) {
	const unitsPerPixel = 4
	units := func(pixels int) int { return pixels * unitsPerPixel }
	templates, err := template.New("").Funcs(template.FuncMap{"units": units}).Parse(teiTemplates)
	contents := constituents()
	sheets, drawErr := typeset(contents, 85)
	if err := cmp.Or(err, drawErr); err != nil {
		return nil, fmt.Errorf("build the sample magazine: %w", err)
	}
	data := map[string]any{"Magazine": MagazineID, "Issue": IssueID, "Constituents": contents, "Sheets": sheets}
	entries := []entry{{MagazineID + ".tei.xml", "magazine", data}, {IssueID + ".tei.xml", "issue", data}}
	for _, s := range sheets {
		entries = append(entries, entry{s.File, "verbatim", s.jpeg.String()})
	}
	return zipOf(templates, entries, zip.FileHeader{Method: zip.Deflate})
}

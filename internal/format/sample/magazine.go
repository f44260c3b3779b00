package sample

import (
	"archive/zip"
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"strings"
	"text/template"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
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

const sheetWidth, sheetHeight, sheetMargin = 1600, 2300, 170

var (
	newsprint = image.NewUniform(color.RGBA{0xf3, 0xec, 0xdc, 0xff})
	blackInk  = image.NewUniform(color.RGBA{0x24, 0x20, 0x1c, 0xff})
	redInk    = image.NewUniform(color.RGBA{0xb0, 0x32, 0x22, 0xff})
)

// zone is a page, a block, a line or a word, and where it was drawn.
type zone struct {
	ID, Type, Word string
	Box            image.Rectangle
	Broken         bool
	Zones          []*zone
}

// sheet is a page that is filled from the top.
type sheet struct {
	zone
	File  string
	scan  *image.RGBA
	jpeg  bytes.Buffer
	faces map[string]font.Face // by the type of a block
	top   int
	zones int
}

func loadFaces() (map[string]font.Face, error) {
	faces := map[string]font.Face{}
	for name, style := range map[string]struct {
		file []byte
		size float64
	}{
		"Masthead": {gobold.TTF, 120}, "Head": {gobold.TTF, 84}, "Byline": {goitalic.TTF, 50},
		"Paragraph": {goregular.TTF, 46}, "Caption": {goitalic.TTF, 42},
	} {
		parsed, err := opentype.Parse(style.file)
		if err == nil {
			faces[name], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: style.size, DPI: 72})
		}
		if err != nil {
			return nil, err
		}
	}
	return faces, nil
}

// typeset draws the constituents as JPEGs, and gives each block its zone.
func typeset(contents []constituent, quality int) (sheets []*sheet, err error) {
	faces, err := loadFaces()
	if err != nil {
		return nil, err
	}
	for _, b := range blocksOf(contents) {
		if b.page != 0 {
			sheets = append(sheets, newSheet(b.page, faces))
		}
		sheets[len(sheets)-1].set(b)
	}
	for _, s := range sheets {
		err = cmp.Or(err, jpeg.Encode(&s.jpeg, s.scan, &jpeg.Options{Quality: quality}))
	}
	return sheets, err
}

func blocksOf(contents []constituent) (blocks []*block) {
	for _, p := range contents {
		blocks = append(append(blocks, p.Blocks...), blocksOf(p.Parts)...)
	}
	return blocks
}

func newSheet(number int, faces map[string]font.Face) *sheet {
	whole := image.Rect(0, 0, sheetWidth, sheetHeight)
	s := &sheet{
		zone: zone{ID: fmt.Sprint("P", number), Box: whole}, File: fmt.Sprintf("%s_%04d.jpg", IssueID, number),
		scan: image.NewRGBA(whole), faces: faces, top: sheetMargin,
	}
	s.fill(whole, newsprint)
	return s
}

func (s *sheet) fill(box image.Rectangle, ink image.Image) {
	draw.Draw(s.scan, box, ink, image.Point{}, draw.Src)
}

func (s *sheet) newZone(parent *zone, kind string) *zone {
	s.zones++
	z := &zone{ID: fmt.Sprintf("%s_Z%04d", s.ID, s.zones), Type: kind}
	parent.Zones = append(parent.Zones, z)
	return z
}

func (s *sheet) set(b *block) {
	if b.figure != nil {
		b.figure(s)
	}
	face := s.faces[b.Type]
	b.Zone = s.newZone(&s.zone, "TextBlock")
	for _, text := range breakLines(face, b.Text) {
		b.Zone.Box = b.Zone.Box.Union(s.setLine(s.newZone(b.Zone, "TextLine"), face, text))
	}
	s.top += face.Metrics().Height.Ceil() * 2 / 3
}

func (s *sheet) setLine(line *zone, face font.Face, text string) image.Rectangle {
	m := face.Metrics()
	pen := font.Drawer{Dst: s.scan, Src: blackInk, Face: face, Dot: fixed.P(sheetMargin, s.top+m.Ascent.Ceil())}
	for word := range strings.FieldsSeq(text) {
		z, left := s.newZone(line, "String"), pen.Dot.X.Floor()
		pen.DrawString(word)
		z.Box = image.Rect(left, s.top, pen.Dot.X.Ceil(), s.top+m.Height.Ceil())
		z.Word, line.Broken = strings.CutSuffix(word, "-")
		line.Box = line.Box.Union(z.Box)
		pen.DrawString(" ")
	}
	s.top += m.Height.Ceil() * 5 / 4
	return line.Box
}

func breakLines(face font.Face, text string) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		for i, syllable := range strings.Split(word, "~") {
			joint, ending := "", "-"
			if i == 0 {
				joint, ending = " ", ""
			}
			if font.MeasureString(face, line+joint+syllable+"-").Ceil() > sheetWidth-2*sheetMargin {
				lines, line = append(lines, line+ending), ""
			}
			line = strings.TrimSpace(line + joint + syllable)
		}
	}
	return append(lines, line)
}

// grid draws rows of boxes, each with a letter, which is repeated to widen its box.
func (s *sheet) grid(rows []string, height int, face font.Face) {
	const gap = 7
	s.top += sheetMargin / 2
	for _, row := range rows {
		cells := strings.Fields(row)
		left, unit := sheetMargin, (sheetWidth-2*sheetMargin)/len(strings.Join(cells, ""))
		for _, cell := range cells {
			box := image.Rect(left, s.top, left+unit*len(cell), s.top+height)
			if s.fill(box.Inset(gap), blackInk); len(cell) > 2 {
				s.fill(box.Inset(gap), redInk)
			}
			middle := box.Min.Add(box.Size().Div(2))
			start := fixed.P(middle.X-font.MeasureString(face, cell[:1]).Round()/2, middle.Y+face.Metrics().CapHeight.Round()/2)
			(&font.Drawer{Dst: s.scan, Src: newsprint, Face: face, Dot: start}).DrawString(cell[:1])
			left = box.Max.X
		}
		s.top += height
	}
	s.top += sheetMargin / 3
}

func drawSorts(s *sheet) {
	s.grid([]string{"AAA B CC D", "E FF GGG H", "II J K LLL", "M NNN OO P"}, 290, s.faces["Masthead"])
}

func drawCase(s *sheet) {
	s.grid([]string{"j b cc dd eeee ii ss f g", "k l mm nn hhh ooo y p w q", "z x v uu tttt aaa rrr"}, 380, s.faces["Head"])
}

func drawRule(s *sheet) {
	const thickness = 12
	s.top += sheetMargin
	s.fill(image.Rect(sheetMargin, s.top, sheetWidth-sheetMargin, s.top+thickness), redInk)
	s.top += sheetMargin / 2
}

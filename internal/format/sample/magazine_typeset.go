package sample

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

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

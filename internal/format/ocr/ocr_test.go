package ocr_test

import (
	"cmp"
	"fmt"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/fault"
	"pressmark/internal/format/ocr"
	"pressmark/internal/format/xmltree"
)

func read(t *testing.T, file string) ocr.Page {
	pages, err := ocr.Read([]byte(file), xmltree.Limits{})
	require.NoError(t, err)
	return pages[0]
}

func alto(unit, page string, scale float64) string {
	return fmt.Sprintf(`<alto><Description><MeasurementUnit>%s</MeasurementUnit></Description><Layout><Page %s><TextBlock language="ger"><TextLine>
		<String CONTENT="Müh" HPOS="%f" VPOS="%f" WIDTH="%f" HEIGHT="%f" SUBS_TYPE="HypPart1"/></TextLine></TextBlock></Page></Layout></alto>`,
		unit, page, 301*scale, 602*scale, 91*scale, 33*scale)
}

func TestEveryFormatAndUnitGivesTheSameBox(t *testing.T) {
	scan := image.Pt(1200, 1800)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(alto("pixel", "", 1))
	for name, file := range map[string]string{
		"ALTO in pixels": alto("pixel", `WIDTH="1200" HEIGHT="1800"`, 1), "in UTF-16": wide, "of a larger scan": alto("pixel", `WIDTH="2400" HEIGHT="3600"`, 2),
		"in inches": alto("inch1200", `WIDTH="3600" HEIGHT="5400"`, 3), "with a page in pixels": alto("inch1200", `WIDTH="1200" HEIGHT="1800"`, 3),
		"in millimetres, with no size": alto("mm10", "", 254.0/400),
		"PAGE": `<PcGts><Page imageWidth="1200" imageHeight="1800"><TextRegion primaryLanguage="German"><TextLine><Word><Coords points="392,635 301,635 310,602"/>
			<TextEquiv index="2"><Unicode>Muh</Unicode></TextEquiv><TextEquiv index="1"><Unicode>Müh</Unicode></TextEquiv></Word></TextLine></TextRegion></Page></PcGts>`,
		"PAGE of 2010": `<PcGts><Page><TextRegion><TextLine primaryLanguage="German"><Word><Coords><Point x="301" y="602"/><Point x="392" y="635"/></Coords>
			<TextEquiv><Unicode>Müh</Unicode></TextEquiv></Word></TextLine></TextRegion></Page></PcGts>`,
		"hOCR that is no XML": `<html><meta charset=utf-8><div class=ocr_page title="bbox 0 0 1200 1800"><p lang=deu>
			<span class=ocr_caption><span class=ocrx_word title="bbox 301 602 392 635; x_wconf 9"><b>M&uuml;h</b></span></span><br></div>`,
	} {
		page := read(t, file)
		word, extent := page.Lines[0].Words[0], cmp.Or(page.Extent(scan, 400), scan)
		box := []int{word.Box.Min.X * scan.X / extent.X, word.Box.Min.Y * scan.Y / extent.Y, word.Box.Dx() * scan.X / extent.X, word.Box.Dy() * scan.Y / extent.Y}
		assert.InDeltaSlice(t, []int{301, 602, 91, 33}, box, 1, name)
		assert.Equal(t, []string{"Müh", "Müh", "de"}, []string{page.Lines[0].Text, word.Text, page.Language}, name)
	}
}

func TestPageXMLIsReadInItsReadingOrder(t *testing.T) {
	region := func(id, text string) string {
		return `<TextRegion id="` + id + `"><TextEquiv><Unicode>` + text + `</Unicode></TextEquiv></TextRegion>`
	}
	page := read(t, `<PcGts><Page><ReadingOrder><OrderedGroup><RegionRefIndexed index="10" regionRef="a"/><RegionRefIndexed index="2" regionRef="b"/></OrderedGroup></ReadingOrder>`+
		region("c", "Last")+region("a", "Fe\ueada\nOꝛt")+region("b", "First")+`</Page></PcGts>`)
	var lines []string
	for _, line := range page.Lines {
		lines = append(lines, line.Text)
	}
	assert.Equal(t, []string{"First", "Feſt", "Ort", "Last"}, lines)
}

func TestAMalformedFileIsRefusedWithItsLine(t *testing.T) {
	_, err := ocr.Read([]byte("<alto>\n<Layout></alto>"), xmltree.Limits{})
	assert.Equal(t, fault.Invalid, fault.KindOf(err))
	assert.ErrorContains(t, err, "line 2")
}

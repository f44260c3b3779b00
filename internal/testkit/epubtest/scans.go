package epubtest

import (
	"fmt"
	"strings"
)

// ALTO is a page of 1000 by 1000 pixels with a block, B1 and so on, for each line. The words of
// the first line are at 100,100, 300,100 and so on, and are 150 wide and 40 high.
func ALTO(lines ...string) string {
	var blocks strings.Builder
	for y, line := range lines {
		fmt.Fprintf(&blocks, `<TextBlock ID="B%d"><TextLine>`, y+1)
		for x, word := range strings.Fields(line) {
			fmt.Fprintf(&blocks, `<String ID="W%d_%d" CONTENT="%s" HPOS="%d" VPOS="%d" WIDTH="150" HEIGHT="40"/>`, y+1, x+1, word, 100+200*x, 100+100*y)
		}
		blocks.WriteString(`</TextLine></TextBlock>`)
	}
	return `<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><MeasurementUnit>pixel</MeasurementUnit></Description>
		<Layout><Page WIDTH="1000" HEIGHT="1000"><PrintSpace>` + blocks.String() + `</PrintSpace></Page></Layout></alto>`
}

// METS describes a work. Its pages have the ids p1, p2 and so on, and their files f1_1, f1_2 and so on.
type METS struct {
	Type, MODS string
	Pages      [][]string // the locations of each page's files
	// Logical is the divisions inside the work's own, and Links the content of structLink.
	Logical, Links string
}

// Newspaper is the MODS of an issue of The Tide, whose LCCN is sn1.
func Newspaper(date string) string {
	return `<titleInfo><nonSort>The</nonSort><title>Tide</title></titleInfo><originInfo><dateIssued>` + date + `</dateIssued></originInfo>
		<relatedItem type="host"><identifier type="lccn">sn 1</identifier></relatedItem>`
}

func (m METS) String() string {
	var files, pages strings.Builder
	for i, locations := range m.Pages {
		fmt.Fprintf(&pages, `<div TYPE="page" ID="p%d" ORDER="%[1]d" ORDERLABEL="%d">`, i+1, i+11)
		for j, location := range locations {
			fmt.Fprintf(&files, `<file ID="f%d_%d"><FLocat xlink:href="%s"/></file>`, i+1, j+1, location)
			fmt.Fprintf(&pages, `<fptr FILEID="f%d_%d"/>`, i+1, j+1)
		}
		pages.WriteString(`</div>`)
	}
	return fmt.Sprintf(`<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">
		<dmdSec ID="d"><mdWrap><xmlData><mods xmlns="http://www.loc.gov/mods/v3">%s</mods></xmlData></mdWrap></dmdSec>
		<fileSec><fileGrp>%s</fileGrp></fileSec><structMap TYPE="PHYSICAL"><div TYPE="physSequence">%s</div></structMap>
		<structMap TYPE="LOGICAL"><div TYPE="%s" DMDID="d">%s</div></structMap><structLink>%s</structLink></mets>`,
		m.MODS, &files, &pages, m.Type, m.Logical, m.Links)
}

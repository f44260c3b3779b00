package tei_test

import (
	"bytes"
	"image"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/tei"
	"pressmark/internal/format/xmltree"
)

func parse(t *testing.T, content string) tei.Document {
	d, err := tei.Parse([]byte(`<TEI xmlns="`+tei.Namespace+`">`+content+`</TEI>`), xmltree.Limits{})
	require.NoError(t, err)
	return d
}

func header(id, source string) string {
	return `<teiHeader><fileDesc><publicationStmt><idno type="bmtnid">` + id + `</idno></publicationStmt>
		<sourceDesc><biblStruct>` + source + `</biblStruct></sourceDesc></fileDesc></teiHeader>`
}

func TestHeader(t *testing.T) {
	d := parse(t, header(" URN:PUL:bluemountain:mag_1921-02_01 ", `<monogr><title>Plain
		title</title><imprint><date when="1921-02-30"/></imprint>
		<respStmt><persName key="k1"><forename>A</forename><surname>B</surname></persName><resp>pbl</resp><resp>EDT</resp></respStmt></monogr>`))
	require.Equal(t, tei.Header{
		ID: "mag_1921-02_01", IsIssue: true, Magazine: "mag", Title: tei.Title{Main: "Plain title"}, Start: "1921-02",
		Editors: []tei.Name{{Byline: "A B", ID: "k1", Roles: []string{"pbl", "edt"}}},
	}, d.Header())
	require.Equal(t, []string{"1921-02-30"}, d.BadDates())
	require.Equal(t, "[Untitled]", parse(t, "").Header().Title.Display())
}

func TestEveryConstituentGetsAnIDAndItsPages(t *testing.T) {
	item := func(id, pages, inner string) string {
		return `<relatedItem type="constituent" ` + id + `><biblStruct><monogr><imprint><biblScope unit="page">` + pages +
			`</biblScope></imprint></monogr>` + inner + `</biblStruct></relatedItem>`
	}
	d := parse(t, header("m_1", item(`xml:id="a"`, "9; 2–4, 3", item("", "0", ""))+item(`xml:id="a"`, "7-99999999999", ""))+
		`<text><div corresp="a"><ab facs="P6_TB1"/></div><div corresp="#a"><ab facs="P12_TB1"/></div></text>`)
	require.Equal(t, []tei.Constituent{
		{ID: "a", Pages: []tei.Run{{2, 4}, {6, 6}, {9, 9}, {12, 12}}}, {ID: "2", Depth: 1}, {ID: "3", Pages: []tei.Run{{7, 7}}},
	}, d.Constituents())
	require.Equal(t, []int{2, 3, 4, 6}, d.Constituents()[0].PagesUpTo(8))
}

func TestBrokenWordsAreWholeOnlyForSearch(t *testing.T) {
	const hyphen = `<pc type="endhypen">-</pc>`
	d := parse(t, `<text><div corresp="a"><ab><lb facs="P1_TL1"/>one ty`+hyphen+`
		<lb facs="P1_TL2"/>pe <hi>f</hi>ace<!-- x --></ab><ab><lb facs="P1_TL3"/>com`+hyphen+`</ab><ab><lb facs="P2_TL1"/>posing stick`+hyphen+`</ab></div>
		<div corresp="b"><p>next<pb/>gal<lb break="no"/>ley</p></div></text>`)
	require.Equal(t, "\r\none ty-\r\npe face\r\ncom-\r\nposing stick-\nnextgal\r\nley", d.Text())
	require.Equal(t, map[int]tei.PageText{1: {Text: "one type face\ncomposing"}, 2: {Text: "stick\nnext"}, 3: {Text: "galley"}}, d.PageTexts())
}

func TestWordsFindTheirZones(t *testing.T) {
	word := func(x, text string) string {
		return `<zone type="String" ulx="` + x + `" uly="0" lrx="` + x + `9" lry="9">` + text + `</zone>`
	}
	page := parse(t, `<facsimile><surface>
		<zone type="TextLine" xml:id="head">`+word("1", "Running")+`</zone>
		<zone type="TextLine" xml:id="a">`+word("2", "l'")+word("3", "océan")+word("4", "pro-")+`</zone>
		<zone type="TextLine" xml:id="b">`+word("5", "fond")+word("6", "rnisread")+`</zone>
		<zone type="TextLine" xml:id="c" ulx="7" lrx="79" lry="9"/>
		</surface></facsimile>
		<text><ab><lb facs="#a"/>l'océan pro<pc type="endhypen">-</pc><lb facs="b"/>fond misread<lb facs="c"/>unzoned</ab></text>`).PageTexts()[1]
	require.Equal(t, "l'océan profond misread unzoned\nRunning", page.Text)
	for text, want := range map[string][]int{"océan": {3}, "profond": {4, 5}, "misread": {6}, "unzoned": {7}, "Running": {1}} {
		start := bytes.Index([]byte(page.Text), []byte(text))
		var boxes []image.Rectangle
		for _, span := range page.Covering(start, start+len(text)) {
			boxes = append(boxes, span.Box())
		}
		require.Len(t, boxes, len(want), text)
		for i, left := range want {
			require.Equal(t, image.Rect(left, 0, left*10+9, 9), boxes[i], text)
		}
	}
}

func TestRenamedIDsKeepTheirLinks(t *testing.T) {
	d := parse(t, `<p xml:id="a" n="a" corresp="a b" ana="#a"/><p xml:id="a"/>`)
	tei.RenameIDs(d.Root, func(id string) string { return "1_" + id })
	require.Contains(t, string(tei.Markup(d.Root)), `<p xml:id="_1_a" n="a" corresp="_1_a b" ana="#_1_a"></p><p></p>`)
}

func TestAFileIsKeptOnlyIfAnyParserReadsIt(t *testing.T) {
	const start = `<TEI  xmlns='` + tei.Namespace + `'>`
	for source, want := range map[string]string{
		"\ufeff" + start + "é</TEI>":                             start + "é</TEI>",
		start + "&eacute;</TEI>":                                 `">é</TEI>`,
		`<!DOCTYPE TEI [<!ENTITY e "é">]>` + start + "&e;</TEI>": `">é</TEI>`,
	} {
		d, err := tei.Parse([]byte(source), xmltree.Limits{})
		require.NoError(t, err)
		var stored bytes.Buffer
		require.NoError(t, d.WriteUTF8(&stored, []byte(source)))
		require.Contains(t, stored.String(), want)
	}
}

func TestADictionaryIsNoMagazine(t *testing.T) {
	isTEI, hasID := tei.Sniff([]byte(`<TEI xmlns="` + tei.Namespace + `"><text><entry><form>agni</form></entry>`))
	require.Equal(t, []bool{true, false}, []bool{isTEI, hasID})
}

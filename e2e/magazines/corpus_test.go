package magazines_test

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/format/tei"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

const (
	dada1, dada2, dada8 = "bmtnaae_1917-07_01", "bmtnaae_1917-12_01", "bmtnaae_1921-09-16_01"
	nordSud, broom      = "bmtnaaw_1918-05_01", "bmtnaap_1921-11_01"
	tzara               = "http://viaf.org/viaf/27072443"
)

func corpusFiles(t *testing.T, folder string) files {
	names, err := filepath.Glob(corpus.Path(t, "periodicals", "tei", folder, "*.xml"))
	require.NoError(t, err)
	found := files{}
	for _, name := range names {
		content, err := os.ReadFile(name)
		require.NoError(t, err)
		found[filepath.Base(name)] = string(content)
	}
	return found
}

func TestBlueMountain(t *testing.T) {
	t.Parallel()
	issues := corpusFiles(t, "issues")
	s := servertest.Start(t)
	publish(s.Admin, files{"issues.zip": zipped(t, issues)}).Field("warnings.#", 0)
	publish(s.Admin, corpusFiles(t, "magazines")).Field("warnings.#", 0)
	s.With("Accept", asTEI).Get("/springs/issues/" + dada1).Has(issues[dada1+".tei.xml"])
	for _, check := range []func(*testing.T, client){countsHold, magazinesHold, broomHolds, bylinesHold, runsHold, rangesHold} {
		check(t, s.Client)
	}
	excerpt := corpusFiles(t, "excerpts")
	excerpt[dada8+"_01.png"] = scan(3265, 5249)
	publish(s.Admin, excerpt)
	excerptHolds(t, s.Client)

	stick, err := sample.Magazine()
	require.NoError(t, err)
	publish(s.Admin, files{"stick.zip": string(stick), "bare.xml": file{id: "bare_1"}.String(), "empty.xml": magazine("empty")})
	schema, err := jsonschema.NewCompiler().Compile(corpus.Path(t, "periodicals", "iiif", "iiif_3_0.json"))
	require.NoError(t, err)
	for kind, ids := range map[string][]string{
		"manifest":   {dada1, dada2, dada8, nordSud, broom, sample.IssueID, "bare_1"},
		"collection": {"top", "bmtnaae", "bmtnaad", "bmtnaap", sample.MagazineID, "empty"},
	} {
		for _, id := range ids {
			document, err := jsonschema.UnmarshalJSON(strings.NewReader(s.Get("/iiif/3/" + kind + "/" + id).Is(200).Body))
			require.NoError(t, err)
			require.NoError(t, schema.Validate(document), id)
		}
	}
}

func countsHold(t *testing.T, c client) {
	for id, want := range map[string]struct {
		pages, csv, creators, records, tokens, lines int
		all, top                                     [3]int
		unlisted                                     []string
	}{
		dada1:   {22, 13, 13, 16, 3260, 376, [3]int{10, 9, 0}, [3]int{6, 9, 0}, []string{"c015", "c020"}},
		dada2:   {24, 20, 13, 13, 3870, 515, [3]int{11, 7, 0}, [3]int{9, 3, 0}, []string{"c004", "c005", "c006"}},
		nordSud: {8, 5, 5, 15, 2132, 314, [3]int{17, 0, 4}, [3]int{10, 0, 4}, nil},
		broom:   {100, 38, 37, 34, 534, 76, [3]int{44, 13, 0}, [3]int{20, 13, 0}, nil},
	} {
		total := want.all[0] + want.all[1] + want.all[2]
		c.Get("/iiif/"+id+"/manifest").Field("sequences.0.canvases.#", want.pages).Field("structures.#", 1+total)
		listed := c.Get("/springs/constituents/"+id).Field("constituents.constituent.#", total).Field("constituent.#", total)
		described := c.Get("/springs/issues/"+id).Field("contributors.contributor.#", want.creators)
		source := tei.Document{Root: parse(t, as(c, asTEI, "/springs/issues/"+id))}.Constituents()
		for i, class := range []string{"TextContent", "Illustration", "SponsoredAdvertisement"} {
			require.Equal(t, want.top[i], count(described, "contributions."+class+".contribution"), id, class)
			require.Len(t, slices.DeleteFunc(slices.Clone(source), func(c tei.Constituent) bool { return c.Class != class }), want.all[i], id, class)
		}
		require.Len(t, rows(t, as(c, asCSV, "/springs/contributors/"+id)), want.csv, id)
		c.Get("/springs/contributors/"+id).Field("contributor.#", want.creators)
		require.Len(t, elements(parse(t, as(c, asRDF, "/springs/issues/"+id)), "Description"), want.records, id)
		text := as(c, asText, "/springs/issues/"+id).Body
		require.Equal(t, []int{want.tokens, want.lines}, []int{len(strings.Fields(text)), strings.Count(text, "\r\n")}, id)
		for _, unlisted := range want.unlisted {
			listed.Lacks(unlisted)
			require.Equal(t, unlisted, parse(t, as(c, asTEI, "/springs/constituent/"+id+"/"+unlisted)).Attr("corresp"))
		}
	}
}

func magazinesHold(_ *testing.T, c client) {
	c.Get("/springs/magazines").Field("magazine.#.[bmtnid,primaryTitle,primaryLanguage.ident,startDate,endDate]", [][]string{
		{"bmtnaad", "Le coeur à barbe: journal transparent", "fr", "1922-05-01", "1922-05-01"},
		{"bmtnaae", "Dada", "fre", "1917-01-01", "1921-01-01"},
		{"bmtnaap", "Broom: An International Magazine of the Arts", "1921-01-01", "1924-01-01"},
		{"bmtnaaw", "Nord-Sud", "1918-05-01", "1918-05-01"},
	}).Field("magazine.2.primaryLanguage", nil)
	c.Get("/springs/magazines/bmtnaad").Field("issues", c.URL+"/springs/issues/bmtnaad")
	c.Get("/springs/magazines/bmtnaap").Field("issues.issue.id", broom).Field("issues.issue.date", "1921-11-01")
	c.Get("/springs/issues/bmtnaae").Field("issues.issue.#.id", []string{dada1, dada2})
	c.Get("/springs/issues/"+dada2).Field("volume", nil).Field("number", "2").Field("pubDate", "1917-12").Field("editors", nil)
	c.Get("/iiif/collection/top").Field("collections.#.label", []string{"coeur à barbe", "Dada", "Broom", "Nord-Sud"})
	c.Get("/iiif/collection/bmtnaae").Field("manifests.#.label", []string{"1917-07", "1917-12"}).Field("members.#", 2)
	c.Get("/iiif/collection/bmtnaad").Has("Paul Éluard; Georges Ribemont-Dessaignes; Tristan Tzara", "Paris")
	c.Get("/iiif/collection/bmtnaap").Has(`"Harold A. Loeb; Alfred Kreymborg; Giuseppe Prezzolini"`)
}

func broomHolds(t *testing.T, c client) {
	c.Get("/springs/issues/"+broom).Field("contributors.contributor.0", object{"byline": "E. Prampolini", "viafid": "http://viaf.org/viaf/19762459"})
	listed := c.Get("/springs/constituents/" + broom)
	of := func(id, field string) string { return `constituent.#(constituentid=="` + id + `").` + field }
	listed.Field(of("c003", "title"), "Lake").Field(of("c007", "title"), "A Union of Beggars").Field(of("c043", "contributor.byline"), nil)
	require.Contains(t, listed.Str(of("c043", "contributor.contributorid")), "viaf.org")
	c.Get("/springs/constituent/" + broom + "/c003").Has("too much selfhood in this lake")
	title := listed.Str(of("c057", "title"))
	require.True(t, strings.Contains(title, `"`) && strings.Contains(title, ","), title)
	for _, row := range rows(t, as(c, asCSV, "/springs/contributors/"+broom)) {
		require.Equal(t, listed.Str(of(row[6], "title")), row[7])
	}
}

func bylinesHold(t *testing.T, c client) {
	var want []string
	for _, signed := range [][2]string{{dada1, "c003 c009 c017"}, {dada2, "c003 c015 c016 c018a c018 c019"}, {nordSud, "c007"}} {
		for id := range strings.FieldsSeq(signed[1]) {
			want = append(want, c.URL+"/springs/constituent/"+signed[0]+"/"+id)
		}
	}
	for _, byline := range []string{"Tzara", "tzar%C3%A0", "tzar*", "(Tzara!", "nobody+Tzara"} {
		c.Get("/springs/contributions?byline="+byline).Field("contribution.#.uri", want)
	}
	c.Get("/springs/contributions?byline=Tzar").Is(200).Field("@this", nil)
	c.Get("/springs/contributions?byline=%22tzara+tristan%22").Field("@this", nil)
	c.Get("/springs/contributions?byline=%22tr.+tzara%22").Has("Tr. Tzara").Lacks("TRISTAN")
	c.Get("/springs/contributors/"+dada1).Field(`contributor.#(contributionid=="c003").contributorid`, tzara)

	found := parse(t, as(c, asTEI, "/springs/contributions?byline=Tzara"))
	ids := idsOf(t, found)
	require.True(t, ids[dada2+"_c018a"])
	require.Len(t, elements(found, "TEI"), 10)
	require.Equal(t, "Tzara", elements(found, "author")[0].Text())
	for i, document := range elements(found, "TEI") {
		require.Equal(t, want[i], elements(document, "ref")[0].Attr("target"))
		require.True(t, ids[elements(document, "div")[0].Attr("corresp")])
	}
}

func runsHold(t *testing.T, c client) {
	require.Len(t, strings.Fields(as(c, asText, "/springs/issues/bmtnaae").Body), 3260+3870)
	require.Len(t, rows(t, as(c, asCSV, "/springs/contributors/bmtnaae")), 13+20)
	c.Get("/springs/contributors/bmtnaae").Field("contributor.#", 13+13)
	c.Get("/springs/constituents/bmtnaae").Field("issue.#", 2).Field("constituent.#", 19+18)
	require.Len(t, elements(parse(t, as(c, asRDF, "/springs/issues/bmtnaae")), "Description"), 1)
	run := parse(t, as(c, asTEI, "/springs/issues/bmtnaae").Has(`corresp="`+dada1+`_c003"`, `corresp="`+dada2+`_c003"`))
	require.Len(t, idsOf(t, run), 19+18)
	require.Len(t, elements(run, "TEI"), 2)
}

func rangesHold(t *testing.T, c client) {
	for address, want := range map[string]string{
		dada1 + "/range/c001": "1", dada1 + "/range/c006": "6 8 10", dada2 + "/range/c008": "7 8 9", broom + "/range/c003": "3",
	} {
		var pages []string
		for _, canvas := range c.Get("/iiif/" + address).Strs("canvases") {
			pages = append(pages, path.Base(canvas))
		}
		require.Equal(t, want, strings.Join(pages, " "), address)
	}
	require.Empty(t, c.Get("/springs/constituent/"+dada1+"/c001").Is(200).Body)
	c.Get("/iiif/"+dada2+"/range/c014").Field("ranges", []string{c.URL + "/iiif/" + dada2 + "/range/c015"})
	c.Get("/iiif/"+nordSud+"/search?q=d%C3%A9sobligeant").Field("hits.#.match", []string{"désobligeant"}).
		Field("resources.0.on", c.URL+"/iiif/"+nordSud+"/canvas/3#xywh=0,0,2400,3200")
}

func excerptHolds(_ *testing.T, c client) {
	c.Get("/iiif/"+dada8+"/canvas/1").Field("[width,height]", []int{3265, 5249})
	c.Get("/iiif/"+dada8+"/search?q=lachete").Field("resources.#.[resource.chars,on]", [][]string{
		{"lâcheté", c.URL + "/iiif/" + dada8 + "/canvas/1#xywh=241,299,176,44"},
	})
	c.Get("/springs/contributors/"+dada8).Field("contributor.#.[byline,contributorid]", [][]string{
		{"TRISTAN TZARA", tzara}, {"ARP", "http://viaf.org/viaf/7386175"}, {"TRTZ", tzara},
	})
	c.Get("/springs/contributions?byline=Tzara").Field("contribution.#", 11)
}

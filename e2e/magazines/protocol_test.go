package magazines_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/servertest"
)

func TestSprings(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, files{"m.xml": magazine("q"), "i.xml": file{
		id: "q_1", title: "Odds, &amp; &lt;b>Ends&lt;/b>", imprint: `<date from="1920-03" to="1920-05"/><biblScope unit="issue">3</biblScope><biblScope unit="issue">4</biblScope>`,
		records: record("c1", "Music", "=1+1", `Jo "J" Doe`),
		body:    `<div corresp="#c1"><p>R&amp;D &lt;1</p><p>two</p><script xmlns="http://www.w3.org/1999/xhtml"/></div>`,
	}.String()})

	s.Get("/springs/issues/q_1").Sends("Content-Type", "application/json; charset=utf-8").Field("number", []string{"3", "4"}).Field("pubDate", "1920-03").
		Field("contributions.Music.contribution.id", "c1").Field("contributions.MusicalScore.contribution.id", "c1")
	s.Get("/springs/constituents/q_1").Field("constituents.constituent.constituent.contributor", object{"byline": `Jo "J" Doe`, "contributorid": nil})
	s.Get("/springs/contributors/q").Field("contributor.contributionid", "c1").Field("contributor.constituentid", "c1")
	as(s.Client, asCSV, "/springs/contributors/q").Has("\n" + `q_1,"Odds, & <b>Ends</b>",1920-03-01,q,,"Jo ""J"" Doe",c1,"'=1+1"` + "\n")
	as(s.Client, asRDF, "/springs/issues/q_1").Has("<collex:genre>Musical Score<", "<role:EDT>Unknown<", "<dc:date>1920-03<", "<collex:archive>bmtn_q<")
	s.Get("/iiif/manifest/q_1").Field("label", "Odds, & <b>Ends</b>, no. 3/4").Field("metadata.0.value", "<span>Odds, &amp; &lt;b&gt;Ends&lt;/b&gt;</span>")
	require.Equal(t, "R&D <1\ntwo", as(s.Client, asTEI, "/springs/text/constituent/q_1/c1").Body)
	for _, path := range []string{"issues/q_1", "issues/q", "constituent/q_1/c1", "contributions?byline=doe%01"} {
		require.Contains(t, as(s.Client, asTEI, "/springs/"+path).Is(200).Header.Get("Content-Security-Policy"), "sandbox", path)
	}

	as(s.Client, "text/plain;q=0.5, application/rdf+xml;q=0.9", "/springs/issues/q_1").Sends("Content-Type", asRDF+"; charset=utf-8")
	as(s.Client, "image/png", "/springs/issues/q_1").Is(406).Sends("Vary", "Accept")
	as(s.Client, "image/png", "/springs/magazines").Is(200)
	s.With("Accept", asText).Do(http.MethodHead, "/springs/issues/q", nil).Is(200).Sends("Content-Type", "text/plain; charset=utf-8")
	for _, path := range []string{"issues/none", "magazines/q_1", "constituent/q_1/c9", "constituent/q/c1", "contributors/%00"} {
		require.Empty(t, s.Get("/springs/"+path).Is(400).Sends("Access-Control-Allow-Origin", "*").Body)
	}
	for _, path := range []string{"constituent/q_1/c9", "contributions", "contributions?byline=+", "contributions?byline=%22*%5C:(%00"} {
		as(s.Client, asTEI, "/springs/"+path).Is(204)
	}
	s.Get("/springs/contributions?byline=" + strings.Repeat("x", 1001)).Is(400).Has("1000")
	s.Get("/springs/nothing/here").Is(404).Sends("Content-Type", "text/html; charset=utf-8")
	s.Get("/exist/restxq/springs").Is(302).Sends("Location", s.URL+"/exist/restxq/springs/docs")
	s.Follow("/springs/").Is(200).Has("contributions?byline=")
}

func TestIIIF(t *testing.T) {
	t.Parallel()
	const origin, mount = "https://x.example", "/exist/restxq"
	s := servertest.Start(t, "--public-url", origin, "--max-results", "5")
	stick, err := sample.Magazine()
	require.NoError(t, err)
	publish(s.Admin, files{"stick.zip": string(stick)}).Field("warnings.#", 0)
	base := mount + "/iiif/" + sample.IssueID

	t.Run("every link answers, and keeps the public address and the prefix", func(t *testing.T) {
		c, links := s.In(t), regexp.MustCompile(`"https?://[^"#]*`)
		queue, seen := []string{mount + "/iiif/collection/top", mount + "/iiif/3/collection/top", base + "/autocomplete?q=fo"}, map[string]bool{}
		for ; len(queue) > 0; queue = queue[1:] {
			r := c.Get(queue[0])
			if r.Status == http.StatusSeeOther {
				r = c.Get(strings.TrimPrefix(r.Header.Get("Location"), origin))
			}
			for _, link := range links.FindAllString(r.Is(200).Lacks(s.URL).Body, -1) {
				path, ours := strings.CutPrefix(link[1:], origin)
				if ours && !seen[path] {
					require.True(t, strings.HasPrefix(path, mount) || strings.HasPrefix(path, "/contents/"), path)
					if seen[path] = true; strings.HasPrefix(path, mount) {
						queue = append(queue, path)
					}
				}
			}
		}
		for _, path := range []string{base + "/range/c003", base + "/sequence/normal", mount + "/iiif/3/" + sample.IssueID + "/page/4", mount + "/springs/constituent/" + sample.IssueID + "/c005"} {
			require.True(t, seen[path], path)
		}
	})

	s.Get(mount+"/iiif/manifest/"+sample.IssueID).Sends("Content-Type", "application/json").Field(`\@id`, origin+base+"/manifest").
		Field("license", "http://creativecommons.org/licenses/by/4.0/").Field("structures.0.viewingHint", "top").
		Field("structures.#.label", []string{"Table of Contents", "Cover", "Words from the Case", "A Type Case", "Folding a Sheet", "Wanted"})
	s.Get("/iiif/3/manifest/"+sample.IssueID).Sends("Content-Type", `application/ld+json;profile="http://iiif.io/api/presentation/3/context.json"`).
		Field("structures.0.items.1.items.#.type", []string{"Canvas", "Canvas", "Range"}).Field(`service.0.\@type`, "SearchService1")
	for _, path := range []string{"manifest/none", "manifest/" + sample.MagazineID, "collection/" + sample.IssueID, sample.IssueID + "/canvas/5", "none/search?q=a"} {
		s.Get("/iiif/" + path).Is(404)
	}
	preflight := s.With("Access-Control-Request-Method", "GET").With("Access-Control-Request-Headers", "accept").Do(http.MethodOptions, base+"/manifest", nil)
	require.Contains(t, strings.Split(preflight.Is(204).Header.Get("Access-Control-Allow-Headers"), ","), "accept")

	search := func(query string) reply { return s.Get(base + "/search?q=" + query).Is(200) }
	search("OCTAVO&user=x").Field("within.ignored", []string{"user"}).Field("hits.#.match", []string{"octavo"}).Has("/canvas/4#xywh=")
	search("compositor").Field("hits.#.annotations.#", []int{1, 2}).Field("resources.#.resource.chars", []string{"compositor", "com", "positor"})
	search("upper+case").Field("hits.#.match", []string{"upper case"})
	search("galley+folio").Field("hits.#.match", []string{"galley", "folio"})
	search("%22galley+folio%22").Field("resources", []string{})
	first := search("fol*").Field("hits.#", 5)
	next := s.Get(strings.TrimPrefix(first.Str("next"), origin)).Field("startIndex", first.At("resources.#").Int()).Lacks(`"next"`)
	first.Field("within.total", first.At("resources.#").Int()+next.At("resources.#").Int())
	s.Get(base+"/autocomplete?q=Fol").Field("terms.#.[match,count]", [][]any{{"fold", 3}, {"folding", 2}, {"folio", 1}})
}

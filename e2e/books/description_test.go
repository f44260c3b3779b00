package books_test

import (
	"net/http"
	"path"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

const (
	orcid   = "0000-0002-1825-0097"
	imprint = `<dc:publisher>Tidle Press</dc:publisher><dc:date>2018-03</dc:date><dc:identifier>doi:10.1000/182</dc:identifier>
		<dc:identifier>urn:isbn:978-0-306-40615-7</dc:identifier><meta property="belongs-to-collection">Reports</meta>
		<dc:creator id="c">Jo Carberry</dc:creator><meta refines="#c" property="dcterms:identifier">https://orcid.org/` + orcid + `</meta>`
)

func monograph(bodies ...string) []byte {
	book := novel("Tides", bodies...)
	book.Metadata = imprint
	return book.Bytes()
}

func correct(c client, work string, fields object) reply {
	return c.Do(http.MethodPatch, "/contents/"+work, fields)
}

func TestABookIsShownCitedAndHarvestedAsItsFileDescribesIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	version := publish(s.Admin, monograph("<p>Ebb.</p>")).Str("books.0")
	s.Idle()
	id, book := bare(version), s.Get("/contents/"+version+".json")
	book.Field("publisher", "Tidle Press").Field("issued", "2018-03").Field("doi", "10.1000/182").Field("isbn", []string{"9780306406157"}).
		Field("series", "Reports").Field("authors.1.orcid", orcid).Field("publishers.0.id", "admin")
	page := leaves(book)[0]
	s.Browser().Follow("/contents/"+version).Has("Tidle Press, 2018", "publisher = {Tidle Press}", "March 2018", "https://orcid.org/"+orcid, `name="citation_doi" content="10.1000/182"`)
	for _, address := range []string{version + ":" + page, page} {
		s.Browser().Follow("/contents/"+address).Has("Tidle Press, 2018", `name="citation_publication_date" content="2018/03"`)
	}
	for _, work := range []string{id, bare(page)} {
		s.Get("/feeds/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:x:"+work).Has("<dc:publisher>Tidle Press<", "<dc:date>2018-03<", "doi.org/10.1000/182").Lacks("admin")
	}
	const canonical = `<link rel="canonical" href="`
	s.Browser().Follow("/contents/"+id).Has(canonical+s.URL+"/contents/"+version+"/Tides", `property="og:type" content="book"`, `"@type":"Book"`, `href="/series?name=Reports"`)
	s.With("Accept", "text/html").Get("/library/"+id).Has(canonical, `name="citation_isbn" content="9780306406157"`, `name="citation_author" content="Jo Carberry"`)
	for _, address := range []string{"/contents/" + id, "/library/" + id, "/records/bdr:MW-" + id} {
		s.Follow("/citations/ris"+address).Has("TY  - BOOK", "AU  - Carberry, Jo", "PB  - Tidle Press", "PY  - 2018", "DO  - 10.1000/182")
	}
	s.Follow("/citations/csl-json/contents/"+version+":"+page).Field("0.type", "chapter").Field("0.container-title", "Tides")
	s.Get("/citations/mla/contents/" + version).Is(404)
	s.Get("/series?name=reports").Has("<h1 dir=\"auto\">Reports<", version, "Tidle Press")
	s.Get("/series?name=none").Is(404)
	s.Get("/authors?name=Jo+Carberry").Has(version, "https://orcid.org/"+orcid)
	s.Get("/feeds/oai?verb=ListSets").Has("<setSpec>series:reports</setSpec><setName>Reports<")
	for _, set := range []string{"books", "series", "series:reports"} {
		require.Equal(t, []string{"oai:127.0.0.1:" + id}, elements(t, s.Get("/feeds/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set="+set), "identifier"))
	}
	s.Get("/opds").Has("Tidle Press", "2018-03", "urn:isbn:9780306406157")
	s.Get("/api/v1.0/repo_items/"+id).Has("Tidle Press", "10.1000/182")
	s.Browser().Follow("/records/bdr:MW-"+id).Has("Tidle Press", "2018-03", "9780306406157", "10.1000/182")
}

func TestACorrectionIsAVersionThatTheNextUploadKeeps(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	s.Admin.Put("/recipes/house", `p::after { content: " (baked)" }`).Is(200)
	id := bare(publish(ada, monograph("<p>Ebb.</p>"), "recipe", "house", "license", "CC-BY-4.0").Str("books.0"))

	correct(s.Vetted("bob"), id, object{"doi": ""}).Is(403)
	correct(ada, otherID, object{"doi": ""}).Is(404)
	correct(ada, id, object{"doi": "182", "issued": "soon", "title": nil}).Is(400).Has("10.1000/182", "2018-03-27", "needs a title")
	correct(ada, id, object{"editor": "Bo"}).Is(400).Has("editor")
	correct(ada, id, object{"doi": "10.1000/182"}).Is(200).Field("books.0", id+"@1.1")

	correct(ada, id, object{"publisher": "Tidal Press", "isbn": nil, "issued": 2019}).Is(200).Field("state", done).Field("books.0", id+"@2.1")
	second := baked(ada, id+"@2.1").Field("publisher", "Tidal Press").Field("isbn", []string{}).Field("submitlog", "Corrected the publisher, date of issue and ISBN.")
	require.Equal(t, leaves(baked(ada, id+"@1.1").Field("publisher", "Tidle Press")), leaves(second))

	correct(ada, id, object{"author": []string{"Ada King"}, "license": "CC BY-NC 4.0", "language": "fr"}).Field("books.0", id+"@3.1")
	page := leaves(baked(ada, id+"@3.1"))[0]
	ada.Follow("/contents/"+id+"@3.1:"+page+".json").Field("authors.#.fullname", []string{"Ada King"}).Field("license.code", "by-nc").Field("language", "fr").Has("(baked)")

	publish(ada, monograph("<p>Ebb.</p>")).Field("books.0", id+"@3.1").Has("the correction stays")
	publish(ada, monograph("<p>Flood.</p>")).Field("books.0", id+"@3.2")
	baked(ada, id+"@3.2").Field("publisher", "Tidal Press").Field("license.code", "by-nc").Field("collated", true)
	s.Idle()
	s.Get("/api/v1.0/repo_items/"+id).Has("Tidal Press", "2019").Lacks("9780306406157", "2018")

	stdout, stderr, err := servertest.Run(t, "describe", s.URL+"/contents/"+id+"@3.2/tides", "--recipe", "none", "--server", s.URL, "--key", ada.Secret())
	require.NoError(t, err, stderr)
	require.Contains(t, stdout, id+"@4.1")
	baked(ada, id+"@4.1").Field("collated", false)
	s.Idle()
	s.RequireRebuildable()
}

func TestACorrectionThatWaitsRevertsNothing(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--moderate", "always")
	approve := func(r reply) reply {
		s.Admin.Post("/moderations/"+r.Field("state", toReview).Str("publication"), object{"is_accepted": true}).Is(202)
		return s.Admin.Get("/publications/" + r.Str("publication"))
	}
	approve(s.Admin.AcceptAll(s.Admin.Submit(tides("admin").Bytes(), "publisher", "Tidal Press"))).Field("state", done)
	correct(s.Admin, bookID, object{"license": "CC0"}).Is(400).Has("CNX format")

	waiting := correct(s.Admin, bookID, object{"title": "Currents"})
	s.Admin.Browser().Follow("/contents/"+bookID+"@2.1?publication="+waiting.Str("publication")).Is(200).Has("Currents", "Neap tides")
	approve(s.Admin.AcceptAll(s.Admin.Submit(loose("admin", epubtest.Page(page2, "Neap tides", "<p>Rewritten.</p>"))))).Field("state", done)
	approve(waiting).Field("state", done)
	require.Contains(t, leaves(s.Get("/contents/"+bookID+"@2.1.json").Field("title", "Currents").Field("publisher", "Tidal Press")), page2+"@2")

	// The second upload follows the first, although that was sent back.
	first := s.Admin.Submit(monograph("<p>Ebb.</p>"), "license", "CC-BY-4.0")
	s.Admin.Post("/moderations/"+first.Str("publication"), object{"is_accepted": false, "changes": true, "reason": "Too short."}).Is(202)
	id := bare(approve(s.Admin.Submit(monograph("<p>Ebb and flood.</p>"))).Str("books.0"))
	s.Follow("/contents/"+id+".json").Field("license.code", "by")

	waiting = correct(s.Admin, id, object{"doi": nil})
	approve(s.Admin.Submit(monograph("<p>Flood.</p>")))
	s.Idle()
	s.Admin.Get("/publications/"+waiting.Str("publication")).Field("outcome", "superseded")
}

func TestEveryKindOfWorkKeepsItsDescription(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	const pdf = "%PDF-1.4\n%%EOF\n"
	title := path.Base(s.Admin.Send("scan.pdf", pdf, "title", "Tides", "author", "Ada King", "issued", "1921", "license", "CC0").Field("state", done).Str("paths.0"))
	correct(s.Admin, title, object{"publisher": "Tidal Press"}).Field("state", done)
	s.Admin.Send("better.pdf", pdf+"\n", "replaces", title).Field("state", done)
	s.Get("/api/v1.0/repo_items/"+title).Has("Tides", "Ada King", "1921", "Tidal Press")
	s.Admin.Send("tides.brf", ",! TIDE\r\n\f", "replaces", title, "doi", "10.1000/182").Field("state", done).Has("the field doi was ignored")

	glossary := func(words string, fields ...string) reply {
		return s.Admin.Send("sea.csv", "headword,definition\n"+words, append(fields, "siglum", "sea")...).Field("state", done)
	}
	id := glossary("jala,water\n", "license", "CC-BY-4.0").Str("mapping.@keys.0")
	correct(s.Admin, id, object{"title": "Sea Words", "summary": "For sailors."}).Field("state", done)
	glossary("jala,water\n").Field("mapping."+id, id+"@2")
	glossary("jala,water\nsindhu,river\n").Field("mapping."+id, id+"@3")
	s.Browser().Follow("/dictionaries/sea/").Has("Sea Words", "Attribution License 4.0")
	s.Follow("/contents/" + id + ".json").Has("For sailors.")
}

func TestACorrectionFollowsAccessAndBringsNoWithdrawnTextBack(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	id := bare(publish(s.Admin, monograph("<p>Ebb.</p>")).Str("books.0"))
	publish(s.Admin, monograph("<p>Libel.</p>"))
	s.Admin.Put("/withdrawals/"+id, object{"reason": "A claim.", "version": "1.2"}).Is(200)
	s.Admin.Put("/contents/"+id+"/access", object{"access": "restricted"}).Is(200)

	version := correct(s.Admin, id, object{"author": "Ada King"}).Field("state", done).Str("books.0")
	page := leaves(s.Admin.Get("/contents/"+version+".json").Field("access", "restricted"))[0]
	s.Admin.Follow("/contents/"+page+".json").Has("Ebb.", "Ada King")
	s.Follow("/contents/" + page + ".json").Is(403)

	s.Admin.Put("/withdrawals/"+id, object{"reason": "Another."}).Is(200)
	correct(s.Admin, id, object{"doi": nil}).Is(410)
}

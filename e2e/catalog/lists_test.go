package catalog_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBacklinksAndSearch(t *testing.T) {
	s := start(t)
	named := func(id, status, about string) string { return described(id, "Person", status, about, "") }
	load(s,
		"P1", named("P1", "Released", `; skos:prefLabel "dri med 'od zer/"@bo-x-ewts ; bdo:personName [ rdfs:label "Drimé Özer"@en ]`),
		"P2", named("P2", "Released", `; skos:prefLabel "ཀློང་ཆེན་དྲི་མེད་འོད་ཟེར།"@bo ; bdo:personStudentOf bdr:P1 ; bdo:hasSibling bdr:P1 ; bdo:hasFather bdr:P1`),
		"P3", named("P3", "Editing", `; skos:prefLabel "'od zer dri med/"@bo-x-ewts, "龍欽巴"@zh-hant ; bdo:personStudentOf bdr:P1`),
		"P4", named("P4", "Withdrawn", `; skos:prefLabel "dri med 'od zer/"@bo-x-ewts ; bdo:personStudentOf bdr:P1`),
		"O1", described("O1", "Outline", "Released", "", "")+`bdr:MW1_A a bdo:Instance ; skos:prefLabel "dkar chag"@bo-x-ewts .`)

	s.Get("/bdr:P1/backlinks?offset=2").Field("total", 4).Field("items.#.record", []string{"bdr:P2", "bdr:P3"}).Field("items.0.inverse", "bdo:personTeacherOf")
	requireSame(t, parse(t, prefixes+`bdr:P1 bdo:personTeacherOf bdr:P2 ; bdo:hasSibling bdr:P2 .`), fetch(t, s.Client, "/bdr:P1/inverses"))
	s.Get("/bdr:P1").Lacks("bdr:P2")

	found := func(query string) []string {
		return s.Get("/catalog/search?q=" + url.QueryEscape(query)).Is(200).Strs("items.#.resource")
	}
	for _, query := range []string{"dri med 'od zer", "དྲི་མེད་འོད་ཟེར་", "Dri Med 'od zer/"} {
		require.Subset(t, found(query), []string{"bdr:P1", "bdr:P3"}, query)
	}
	require.Equal(t, []string{"bdr:P1", "bdr:P2", "bdr:P3"}, found("dri med 'od zer"))
	require.Equal(t, []string{"bdr:P1", "bdr:P2", "bdr:P3"}, found("དྲི་མེད་འོད་ཟེར།"))
	require.Equal(t, []string{"bdr:P1"}, found("DRIME ozer"))
	require.Equal(t, []string{"bdr:P3"}, found("欽巴"))
	require.Empty(t, found(`%_\ {"`))
	s.Get("/catalog/search?type=MW&q="+url.QueryEscape("དཀར་ཆག")).Field("items.0.resource", "bdr:MW1_A").Field("items.0.record", "bdr:O1")
	s.Get("/catalog/search?type=G&q=dri").Field("total", 0)
	s.Get("/catalog/search?q=dri&limit=1&offset=1").Field("total", 3).Field("items.#", 1)
	for _, bad := range []string{"", "q=a&type=ZZ", "q=a&limit=1001", "q=" + strings.Repeat("a", 1001)} {
		s.Get("/catalog/search?" + bad).Is(400)
	}

	long := strings.Repeat("long", 5000)
	load(s, "P5", named("P5", "Released", `; skos:prefLabel "endless `+long+`"@en ; bdo:`+long+` bdr:P6`)+`bdr:`+long+` a bdo:Person ; bdo:kinWith bdr:P6 .`)
	require.Equal(t, []string{"bdr:P5"}, found("endless"))
	s.Get("/bdr:P6/backlinks").Field("total", 2)

	turtleOf(s.Admin).Put("/bdr:P2", named("P2", "Released", "")).Is(200)
	s.Get("/bdr:P1/backlinks").Field("total", 1)
	require.Empty(t, found("klong chen"))
}

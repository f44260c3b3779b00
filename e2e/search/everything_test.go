package search_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/readapi/search"
)

var (
	ann = content.Person{User: "ann", Name: "Ann Lee"}
	bo  = content.Person{User: "bo", Name: "Bo Åberg"}
)

func TestTheFieldsOfAReply(t *testing.T) {
	s := newSite(t)
	page := s.page("Preface", `<p>At night the tide &lt;rises&gt;.</p>`, func(p *content.Published) {
		p.Metadata.Summary, p.Metadata.Keywords, p.Metadata.Subjects = "Why <i>tides</i> turn", []string{"Sea"}, []string{"Arts"}
		p.Metadata.Credits = map[content.Role][]content.Person{content.Author: {ann, bo}}
	})
	s.publish(page)
	got := s.get(address("/search", "authorID:ann tide"), "")
	require.Equal(t, "max-age=60, public", got.header.Get("Cache-Control"))
	require.JSONEq(t, `{
		"query":{"limits":[{"tag":"text","value":"tide"},{"tag":"authorID","value":"ann","index":1}],"sort":[],"page":1,"per_page":20},
		"results":{"total":1,
			"items":[{"id":"`+page.Ident().String()+`","mediaType":"application/vnd.org.cnx.module","title":"Preface",
				"authors":[{"id":"ann","index":1},{"id":"bo","index":0}],"keywords":["Sea"],"summarySnippet":"Why <b>tides</b> turn",
				"bodySnippet":"At night the <b>tide</b> &lt;rises&gt;.","pubDate":"2024-05-01T09:00:00Z","weight":1.2}],
			"limits":[
				{"tag":"type","values":[{"value":"application/vnd.org.cnx.collection","count":0},{"value":"application/vnd.org.cnx.module","count":1}]},
				{"tag":"subject","values":[{"value":"Arts","count":1}]},
				{"tag":"keyword","values":[{"value":"Sea","count":1}]},
				{"tag":"authorID","values":[{"value":"bo","count":1,"index":0},{"value":"ann","count":1,"index":1}]},
				{"tag":"pubYear","values":[{"value":"2024","count":1}]}],
			"auxiliary":{
				"authors":[{"id":"bo","firstname":"Bo","surname":"Åberg","fullname":"Bo Åberg","title":null,"suffix":null},
					{"id":"ann","firstname":"Ann","surname":"Lee","fullname":"Ann Lee","title":null,"suffix":null}],
				"types":[{"id":"application/vnd.org.cnx.collection","name":"Book"},{"id":"application/vnd.org.cnx.module","name":"Page"}]}}}`, got.body)

	for _, empty := range []string{"", " ", "the a OR", "sort:pubDate"} {
		require.JSONEq(t, `{"query":{"limits":[],"per_page":20,"page":1},"results":{"items":[],"total":0,"limits":[]}}`,
			s.get(address("/search", empty), "").body)
	}
	require.Contains(t, s.get(address("/search", "authorID:nobody"), "").body, `"authors":[{"fullname":null,"id":"nobody"}]`)
	require.Equal(t, "Ann Lee", *s.search("authorID:ann comet").Results.Auxiliary.Authors[0].Fullname)
}

func TestTheGrammarIsEchoed(t *testing.T) {
	s := newSite(t)
	for query, want := range map[string]string{
		`red "spring tide" text:moon`:                       `text=red text=spring tide text=moon []`,
		`"red tide sort:pubDate`:                            `text=red tide [pubDate]`,
		`subject:"Science and Technology" tide`:             `text=tide subject=Science and Technology []`,
		`title:"red tide type:book`:                         `title=red tide type=book []`,
		`The x language:it language:no 製`:                   `text=製 language=it language=no []`,
		`type:x pubYear:x sort:x Type:book type:PAGE hue:5`: `type=PAGE []`,
		`tide sort:VERSION sort:popularity`:                 `text=tide [VERSION popularity]`,
		`“red tide” Note: title:(`:                          `text=red tide text=Note: title=( []`,
		`hue:5`:                                             `[]`,
	} {
		echo, got := s.search(query).Query, ""
		for _, limit := range echo.Limits {
			got += limit.Tag + "=" + limit.Value + " "
		}
		require.Equal(t, want, got+fmt.Sprint(echo.Sort), query)
	}
}

func TestTermsAndFilters(t *testing.T) {
	s := newSite(t)
	red := s.page("Red (Tides)", `<p>A red tide is a bloom of algae.</p>`, func(p *content.Published) {
		p.Metadata.Summary, p.Metadata.Keywords, p.Metadata.Subjects = "Blooms at <b>sea</b>", []string{"Océan", "life"}, []string{"Arts", "Business"}
		p.Metadata.Credits = map[content.Role][]content.Person{content.Author: {ann}, content.Editor: {bo}, content.Publisher: {ann}}
	})
	moon := s.page("Moon", `<p>The tide is red</p><p>tide tables</p>`, in("it"), func(p *content.Published) {
		p.Metadata.Keywords, p.Metadata.Subjects, p.Submitter = []string{"ocean"}, []string{"Arts"}, bo
		p.Revised = p.Revised.AddDate(1, 0, 0)
		p.Metadata.Credits = map[content.Role][]content.Person{
			content.Author: {{Name: "Verne, Jules"}}, content.Translator: {ann}, content.CopyrightHolder: {bo},
		}
	})
	s.publish(red, moon, s.book("Almanac", red, moon))
	for query, want := range map[string][]string{
		`almanac`: {"Almanac"}, `blooming`: {"Almanac", "Red (Tides)"}, `algae tables`: {"Almanac"}, `algae unheard`: {"Almanac", "Red (Tides)"},
		`"red tide" type:page`: {"Red (Tides)"}, `"tide is red" type:module`: {"Moon"}, `"tide red"`: nil, `type:Collection type:page`: {"Almanac"},
		`title:"d (tid"`: {"Red (Tides)"}, `title:.*`: nil, `title:%`: nil, `abstract:"AT SEA"`: {"Red (Tides)"},
		`author:"jules v"`: {"Moon"}, `authorID:ann`: {"Red (Tides)"}, `authorID:an`: nil, `language:it`: {"Moon"}, `pubYear:2025`: {"Moon"},
		`subject:Arts`: {"Moon", "Red (Tides)"}, `subject:Arts subject:Business`: {"Red (Tides)"}, `subject:Art`: nil,
		`keyword:OCEAN`: {"Moon", "Red (Tides)"}, `keyword:ocean keyword:life`: {"Red (Tides)"}, `life`: {"Red (Tides)"},
		`editor:aberg`: {"Red (Tides)"}, `translator:"ann lee"`: {"Moon"}, `maintainer:lee`: {"Red (Tides)"}, `licensor:bo`: {"Moon"},
		`submitterID:bo`: {"Moon"}, `fulltext:tables`: {"Almanac", "Moon"}, `fulltext:moon`: nil, `hue:red`: nil,
	} {
		s.finds(query, want...)
	}
	require.Empty(t, titles(s.search("algae unheard", "t=AND")))
	require.Equal(t, []string{"Almanac", "Red (Tides)"}, titles(s.search("algae unheard", "t=junk")))
	require.Len(t, titles(s.search("algae tables", "t=OR")), 3)
	require.Contains(t, s.search("type:page").Results.Limits, search.Facet{Tag: "keyword", Values: []search.FacetValue{{Value: "life", Count: 1}, {Value: "Océan", Count: 2}}})
}

func TestLanguages(t *testing.T) {
	s := newSite(t)
	s.publish(
		s.page("如何製作表格", `<p>無</p>`, in("zh-TW")),
		s.page("fr", `<p>l'homme multiplié et ses chevaux</p>`, in("fr")),
		s.page("en", `<p>un homme multiplie</p>`),
		s.page("bo", `<p>སངས་རྒྱས་ཆོས་དང་ཚོགས་ཀྱི་མཆོག</p>`, in("bo")),
		s.page("long", `<p>`+strings.Repeat("filler words go here ", 100_000)+`the very last albatross</p><p>`+strings.Repeat("z", 100_000)+`</p>`),
	)
	s.finds("製作", "如何製作表格")
	s.finds("作製")
	s.finds("homme multiplie", "fr", "en")
	s.finds("cheval", "fr")
	s.finds("un cheval", "fr")
	s.finds("ཆོས་དང་", "bo")
	s.finds("albatross", "long")
	s.finds(`"very last albatross"`, "long")
	require.True(t, strings.Contains(*s.search("albatross").Results.Items[0].BodySnippet, "very last <b>albatross</b>"))
}

func TestOrderAndPaging(t *testing.T) {
	s := newSite(t)
	version := func(major, day int) change {
		return func(p *content.Published) {
			p.Version.Major, p.Revised = major, p.Revised.Add(time.Duration(day)*24*time.Hour)
		}
	}
	named, often := s.page("Tide", `<p>none</p>`, version(9, 1)), s.page("often", strings.Repeat(`<p>tide</p>`, 50), version(2, 3))
	once := s.page("once", `<p>tide</p>`, version(10, 2))
	derived := s.page("Tide again", `<p>none</p>`, func(p *content.Published) { p.Metadata.Parent = &content.Parent{Ident: named.Ident()} })
	s.publish(named, often, once, derived, s.book("book", once))
	s.DB.MustExec(`INSERT INTO hits VALUES ($1, current_date, 3), ($1, current_date - 6, 3), ($2, current_date, 5), ($3, current_date - 7, 99)`,
		derived.UUID, once.UUID, often.UUID)
	for query, want := range map[string][]string{
		"tide":                              {"book", "Tide", "often", "once", "Tide again"},
		"tide sort:version":                 {"book", "once", "Tide", "often", "Tide again"},
		"tide sort:pubDate":                 {"book", "often", "once", "Tide", "Tide again"},
		"tide sort:popularity":              {"book", "Tide again", "once", "Tide", "often"},
		"tide sort:popularity sort:pubdate": {"book", "Tide again", "once", "often", "Tide"},
	} {
		require.Equal(t, want, titles(s.search(query)), query)
	}

	var ties []content.Published
	for i := range 57 {
		ties = append(ties, s.page(fmt.Sprint("tie ", i), `<p>same</p>`))
	}
	s.publish(ties...)
	var paged []uuid.UUID
	for page := 1; page <= 13; page++ {
		reply := s.search("same tie", "per_page=5", fmt.Sprint("page=", page))
		require.Equal(t, 57, reply.Results.Total)
		for _, item := range reply.Results.Items {
			paged = append(paged, item.ID.UUID)
		}
	}
	require.Len(t, slices.Compact(paged), 57)
	require.True(t, slices.IsSortedFunc(paged, func(a, b uuid.UUID) int { return strings.Compare(b.String(), a.String()) }))
	require.Len(t, titles(s.search("tie", "per_page=0", "page=junk")), 20)
	require.Equal(t, 1000, s.search("tie", "per_page=5000").Query.PerPage)
	require.Empty(t, titles(s.search("tie", "page=2147483647", "per_page=1000")))
}

func TestNoQueryFails(t *testing.T) {
	s := newSite(t)
	page := s.page("Tide", `<p>tide 製作 é</p>`)
	book := s.book("Book", page)
	s.publish(page, book)
	parts := []string{
		`"`, ` `, ` `, `:`, `\`, `'`, "\x00", "\xff", "\u0301", "\u00ad", "%", "{", "&", "|", "!", "ʻ", "ﷺ", "ﾞ", "tide", "製", "é", "l'", "s", "9999999999999999999999",
		"title:", "pubYear:", "authorID:", "sort:", "type:", "fulltext:", "keyword:", "author:",
	}
	random := rand.New(rand.NewPCG(1, 2))
	paths := []string{"/search", "/search/" + book.Ident().String(), "/search/" + book.Ident().String() + ":" + page.UUID.String()}
	for i := range 900 {
		var query string
		for range 1 + random.IntN(8) {
			query += parts[random.IntN(len(parts))]
		}
		require.Equal(t, http.StatusOK, s.get(address(paths[i%3], query), "").status, "%q", query)
	}
	for _, path := range paths {
		require.Equal(t, http.StatusOK, s.get(address(path, strings.Repeat("製", 1000)), "").status)
		refusal := s.get(address(path, strings.Repeat("a", 1001)), "")
		require.Equal(t, http.StatusBadRequest, refusal.status)
		require.Contains(t, refusal.body, "limit of 1000 characters (--max-query)")
	}
}

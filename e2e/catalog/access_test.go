package catalog_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

func TestAccessTable(t *testing.T) {
	s := start(t)
	anonymous, forged := turtleOf(s.Client), turtleOf(s.With("Authorization", "Bearer wrong"))
	user, admin := bearer(s, s.Key("", "g:moderators", "g:reviewers")), bearer(s, s.Key("", administrators))
	contributor, ed := bearer(s, s.Key("", contributors)), bearer(s, s.Key("", editors))
	hidden := strings.Replace(person("P9", "Secret", "; bdo:personStudentOf bdr:P1, bdr:P2"), "Released", "Hidden", 1)
	load(s, "P1", person("P1", "One", ""), "P2", person("P2", "Two", ""), "P9", hidden, "MW1", instance("1"), "W1", scans("1", 1, ""))

	ranks := []client{user, contributor, ed, admin}
	for _, route := range []struct {
		method, path string
		body         any
		least, ok    int
	}{
		{"PUT", "/ID/P", nil, 1, 200},
		{"PUT", "/ID/full/P77", nil, 1, 200},
		{"PUT", "/bdr:P5/focusgraph", person("P5", "Five", ""), 2, 201},
		{"PUT", "/bdr:P6", person("P6", "Six", ""), 3, 201},
		{"POST", "/catalog/import", "{}", 3, 200},
		{"GET", "/scanrequest?iinstance=bdr:W1", nil, 3, 200},
		{"POST", "/notifysync/bdr:W1/bdr:I1V1", `{"pages_total": 5}`, 3, 200},
		{"POST", "/notifysync", "{}", 3, 200},
		{"GET", "/bdr:P9", nil, 3, 200},
		{"HEAD", "/bdr:P9/focusgraph", nil, 3, 200},
		{"GET", "/bdr:P9/revisions", nil, 3, 200},
		{"GET", "/bdr:P9/backlinks", nil, 3, 200},
		{"GET", "/bdr:P9/revision/" + revision(admin.Get("/bdr:P9")), nil, 3, 200},
	} {
		anonymous.Do(route.method, route.path, route.body).Is(401).Sends("WWW-Authenticate", "Bearer").Sends("Cache-Control", "private, no-store")
		for _, below := range ranks[:route.least] {
			below.Do(route.method, route.path, route.body).Is(403)
		}
		ranks[route.least].Do(route.method, route.path, route.body).Is(route.ok).Sends("Cache-Control", "private, no-store")
	}
	anonymous.Get("/bdr:P1").Is(200).Sends("Cache-Control", "max-age=0, public")
	anonymous.Get("/ID/P").Is(200)
	forged.Get("/bdr:P1").Is(401)

	t.Run("a hidden record is in no list, and only administrators change it", func(t *testing.T) {
		anonymous.With("If-None-Match", "*").Get("/bdr:P9").Is(401)
		for _, path := range []string{"/catalog/search?q=secret", "/bdr:P1/backlinks"} {
			ed.Get(path).Field("total", 0)
			admin.Get(path).Field("total", 1)
		}
		ed.With("If-Match", "*").Post("/bdr:P9/focusgraph", person("P9", "Open", "")).Is(403)
		ed.With("If-Match", "*").Post("/bdr:P1/focusgraph", strings.Replace(person("P1", "One", ""), "Released", "Hidden", 1)).Is(403)
		user.Post("/withdraw?from=bdr:P2&to=bdr:P1", nil).Is(403)
		contributor.Post("/withdraw?from=bdr:P9&to=bdr:P1", nil).Is(403)
		contributor.Post("/withdraw?from=bdr:P2&to=bdr:P1", nil).Is(200).Field("@this", []string{"P2"})
		require.Equal(t, []string{"bdr:P1"}, fetch(t, admin, "/bdr:P9").values("bdr:P9", "bdo:personStudentOf"))
	})

	t.Run("only administrators lift the library's own restriction", func(t *testing.T) {
		with := func(access string) string {
			return scans("2", 1, "; adm:restrictedInChina false ; adm:access bda:"+access)
		}
		ed.Put("/bdr:W2/focusgraph", with("AccessRestrictedByTbrc")).Is(201)
		anonymous.Get("/bdr:W2").Is(200)
		ed.With("If-Match", "*").Post("/bdr:W2/focusgraph", with("AccessOpen")).Is(403)
		ed.With("If-Match", "*").Post("/bdr:W2/focusgraph", with("AccessRestrictedByTbrc")).Is(200)
		admin.With("If-Match", "*").Post("/bdr:W2/focusgraph", with("AccessOpen")).Is(200)
	})

	t.Run("a scan request refuses the cookie", func(t *testing.T) {
		s.User("boss", administrators)
		browser := s.Session("boss").With("Accept", "*/*")
		browser.Get("/bdr:P9").Is(200)
		browser.Get("/scanrequest?iinstance=bdr:W1&nbvols=2").Is(403).Has("cookie")
		browser.With("Sec-Fetch-Site", "cross-site").Put("/ID/P", nil).Is(403)
	})

	t.Run("every reply suits an editor on another site", func(t *testing.T) {
		for _, r := range []reply{
			s.Do("OPTIONS", "/bdr:P1/focusgraph", nil).Is(204), s.Do("OPTIONS", "/outline/csv/bdr:W1", nil).Is(204),
			s.Get("/bdr:P404").Is(404), s.Put("/ID/P", nil).Is(401), s.Get("/bdr:P1").Is(200),
		} {
			r.Sends("Access-Control-Allow-Origin", "*").Sends("Access-Control-Allow-Methods", "GET, HEAD, OPTIONS, POST, PUT")
			require.Contains(t, r.Header.Get("Access-Control-Allow-Headers"), "If-Match")
			require.Contains(t, r.Header.Get("Access-Control-Expose-Headers"), "ETag")
		}
	})
}

func requireNotInLog(t *testing.T, s *servertest.Server, texts ...string) {
	db := s.DB()
	var log string
	require.NoError(t, db.Get(&log, `SELECT string_agg(e::text, '') FROM events e`))
	for _, text := range texts {
		require.NotContains(t, log, text)
	}
}

func TestProfiles(t *testing.T) {
	s := start(t)
	s.Admin.Post("/users", object{"username": "ann", "fullname": "Ann Example", "email": "ann@example.org"}).Is(201)
	ann, bo, admin := bearer(s, s.Key("ann")), bearer(s, s.User("bo", editors)), turtleOf(s.Admin)
	s.Get("/me/focusgraph").Is(401)
	s.Key("", editors).Get("/me/focusgraph").Is(403)

	firsts := together(4, func(int) reply { return ann.Get("/me/focusgraph").Is(200) })
	mine := firsts[0].Has("Ann Example", "ann@example.org", "bdou:preferredUiLang").Lacks("isActive")
	for _, other := range firsts {
		other.Sends("Link", mine.Header.Get("Link")).Sends("Cache-Control", "private, no-store")
	}
	require.Regexp(t, `^<`+s.URL+`/bdu:U0ES\d+/focusgraph>; rel="canonical"$`, mine.Header.Get("Link"))
	id := strings.Split(mine.Header.Get("Link"), "/")[3]
	ann.With("Accept", "application/json").Get("/me/focusgraph").Sends("Content-Type", "application/json").
		Field(`*.*preferredUiLang`, []object{{"type": "literal", "value": "en"}})

	for _, path := range []string{"/" + id, "/" + id + "/focusgraph", "/" + id + "/revisions", "/bdg:" + id[4:]} {
		s.Get(path).Is(401)
		bo.Get(path).Is(403)
		ann.Get(path).Is(200)
		admin.Get(path).Is(200)
	}
	changed := strings.Replace(mine.Body, "Ann Example", "Ann Sample", 1)
	over(bo, mine).Post("/"+id+"/focusgraph", changed).Is(403)
	over(ann, mine).Post("/me/focusgraph", strings.Replace(changed, "bdou:User", "bdo:Topic", 1)).Is(400)
	ann.Put("/me", changed).Is(403)
	replies := together(8, func(int) reply { return over(ann, mine).Post("/me/focusgraph", changed) })
	require.Equal(t, map[int]int{200: 1, 412: 7}, statuses(replies))
	ann.Get("/me").Has("Ann Sample", "isActive", "accountCreation", "hasUserProfile").Lacks("logEntry")
	ann.Get("/me/revisions").Field("#", 2).Field("0.user", id)
	ann.Get("/me/revision/" + revision(mine) + "/focusgraph").Has("Ann Example")

	admin.Put("/bdu:U7", prefixes+`bdu:U7 a bdou:User, bdo:Person, foaf:Person ; foaf:mbox "seven@example.org" .`).Is(201)
	admin.Get("/bdu:U7").Has("bdou:User").Lacks("Person")
	admin.Get("/bdu:U8").Is(404)
	admin.Put("/ID/full/U7", nil).Is(422)
	s.Get("/catalog/search?q=ann").Field("total", 0)
	requireNotInLog(t, s, "example.org", "Ann ")
}

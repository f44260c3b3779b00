package reading_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

const shared, private = "max-age=0, s-maxage=60, public", "private, no-store"

func TestAPublicPageIsTheSameForEveryone(t *testing.T) {
	t.Parallel()
	s := servertest.Demo(t)
	s.User("ada", "g:publishers")
	s.User("pat", "g:patrons")
	stranger, ada, pat := s.Browser(), s.Session("ada").Browser(), s.Session("pat").Browser()
	book := "/contents/" + s.Follow(textbook+".json").Str("tree.id")
	article := glossary + "/" + strings.TrimPrefix(s.Get(glossary+"/v1/articles").Str("data.0.articles_url"), "v1/")
	record := "/records/" + strings.TrimPrefix(volume, "/volumes/")
	works, lists := []string{book, book + ":1", issue, article}, []string{"/", "/browse", record}
	for _, path := range append(works, lists...) {
		page := ada.Get(path).Is(200).Sends("Cache-Control", shared).Lacks("nonce", "Log out")
		for _, reader := range []servertest.Client{stranger, stranger.With("Cookie", "pressmark_theme=dark"), ada} {
			require.Equal(t, page.Body, reader.Get(path).Body, path)
			require.Equal(t, page.Body, reader.Get(path+"?utm_source=mail&fbclid=1").Body, path)
			reader.With("If-None-Match", page.Header.Get("ETag")).Get(path).Is(304).Sends("Cache-Control", shared)
		}
	}
	for _, path := range works {
		pat.Get(path).Sends("Cache-Control", shared).Sends("Vary", "Accept, Accept-Encoding")
	}
	for _, path := range lists {
		stranger.Get(path).Sends("Vary", "Accept, Accept-Encoding, Cookie")
		pat.Get(path).Is(200).Sends("Cache-Control", private).Has("Log out")
	}
	s.Get(book).Is(200).Field("mediaType", "application/vnd.org.cnx.collection")
	stranger.Get(book).Has("/static/")
	_, asset, _ := strings.Cut(stranger.Get("/").Body, `href="/static/`)
	asset, _, _ = strings.Cut(asset, `"`)
	s.Get("/static/"+asset).Is(200).Sends("Cache-Control", "max-age=31536000, public, immutable")
}

func TestASharedPageFollowsItsWork(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--chromium", "/no/such/browser")
	ada := s.Vetted("ada")
	s.User("pat", "g:patrons")
	first := publish(ada, chapters("Tides", "<p>A neap is weak.</p>"))
	id, page := first[len("/contents/"):][:36], first+":1"
	s.Idle()
	// The second node hears of nothing, as it does not listen.
	second := servertest.StartOn(t, s.Data, s.Database, "--roles", "api")
	deafen := func() {
		s.DB().MustExec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query ILIKE 'LISTEN%'`)
	}
	stranger, pat := second.Browser(), s.Session("pat").At(second).Browser()
	stranger.Get(page).Is(200).Has("A neap", "EPUB").Lacks("newer version")
	stranger.Get("/").Has("Tides")

	publish(ada, chapters("Tides", "<p>A neap is slight.</p>"))
	stranger.Until(page, func(r servertest.Reply) bool { return strings.Contains(r.Body, "newer version") })

	deafen()
	ada.Put("/contents/"+id+"/access", servertest.Object{"access": "restricted"}).Is(200)
	stranger.Get(page).Is(403)
	stranger.Get("/").Lacks("Tides")
	for range 2 {
		pat.Get(page).Is(200).Has("A neap").Sends("Cache-Control", private)
		ada.At(second).Browser().Get(page).Is(200).Has("A neap", "Manage this work").Sends("Cache-Control", private)
		stranger.Get(page).Is(403)
	}
	pat.At(s).Post("/logout", nil)
	pat.Get(page).Is(403)
	pat.Get("/account/menu").Is(204)

	pat = s.Session("pat").At(second).Browser()
	pat.Get(page).Is(200)
	deafen()
	s.Admin.Put("/withdrawals/"+id, servertest.Object{"reason": "A complaint"}).Is(200)
	pat.Get(page).Is(410)
}

func TestASharedPageFollowsARebake(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	label := func(text string) {
		s.Admin.With("Content-Type", "text/css").Put("/recipes/labels?rebake=true", `p::before { content: "`+text+`" }`)
		s.Idle()
	}
	label("Alpha")
	page := publish(s.Admin, chapters("Tides", "<p>Neaps.</p>"), "recipe", "labels") + ":1"
	s.Idle()
	s.Browser().Get(page).Is(200).Has("Alpha")
	label("Beta")
	s.Browser().Get(page).Is(200).Has("Beta").Lacks("Alpha")
}

func TestAProxyKeepsPublicPagesAndNoOthers(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	s.User("pat", "g:patrons")
	open, closed := publish(s.Admin, chapters("Tides", "<p>Neaps.</p>"))+":1", publish(s.Admin, chapters("Bores", "<p>Surges.</p>"), "access", "restricted")+":1"
	dir := pgtest.Dir(t)
	proxy := servertest.NginxWith(t, dir, "proxy_cache_path "+dir+"/cache keys_zone=pages:1m;",
		"location / { proxy_pass "+s.URL+"; proxy_cache pages; add_header X-Cache $upstream_cache_status always; }")
	stranger, pat := s.Browser(), s.Session("pat").Browser()
	pat.Get(proxy+open).Is(200).Sends("X-Cache", "MISS")
	stranger.Get(proxy+open).Is(200).Sends("X-Cache", "HIT").Lacks("Log out")
	stranger.Get(proxy + "/browse").Has("For patrons")
	pat.Get(proxy + "/browse").Lacks("For patrons")
	pat.Get(proxy + closed).Is(200)
	stranger.Get(proxy + closed).Is(403)
}

func TestASharedPageShowsItsReadersOwnChoicesAndName(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	page := publish(s.Vetted("ada"), chapters("Tides", "<p>Neaps.</p>")) + ":1"
	b := browsertest.Open(t, s.URL).Desktop()
	b.Go(page).Press("Log in").Fill("Username", "ada").Fill("Password", servertest.PasswordOf("ada")).Press("Log in with password")
	b.Shows("Neaps", "Manage this work", "Log out").Accessible("reader-logged-in")
	browsertest.Eval[any](b, `document.querySelector("input[value=dark]").click() ?? null`)
	b.Go("/").Until(`document.querySelector("input[value=dark]").checked`)
	require.Equal(t, "dark", style(b, "html", "colorScheme"))
	b.Go(page).Shows("Log out").Press("Log out").Go(page).Shows("Log in")

}

func TestTheReaderListsOnlyTheNearPagesOfALongBook(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--roles", "api,projector")
	long := epubtest.Ordinary{Identifier: "urn:example:long", Title: "Long"}
	for i := 1; i <= 401; i++ {
		long.Spine = append(long.Spine, epubtest.Item{Title: fmt.Sprintf("Leaf %d.", i), Body: "<p>Text.</p>"})
	}
	book := publish(s.Admin, long)
	s.Browser().Get(book+":200").Is(200).Has("200 of 401", "Leaf 175.", "Leaf 225.", "All the contents").Lacks("Leaf 174.", "Leaf 226.")
	s.Browser().Get(book + ":401").Has("Leaf 351.").Lacks("Leaf 350.")
	s.Browser().Get(book).Has("Leaf 1.", "Leaf 401.")
}

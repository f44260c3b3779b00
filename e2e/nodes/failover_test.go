package nodes_test

import (
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

const startsAfresh = "starting afresh"

// cached publishes a book, and puts its first page into the page cache.
func cached(s *servertest.Server, word string) (book, page string) {
	book = s.Admin.Submit(novel(word)).Is(200).Field("state", done).Str("books.0")[:36]
	page = "/contents/" + s.Follow("/contents/"+book).Is(200).Str("tree.contents.0.id")
	s.Idle()
	s.Get(page).Is(200).Has("About " + word)
	return book, page
}

func purge(c client, book string) {
	c.Put("/withdrawals/"+book, object{"reason": "A claim.", "purge": true}).Is(200)
}

// awaitRecovery waits until the server has come back from that many failovers in all.
func awaitRecovery(s *servertest.Server, failovers int) {
	s.Until("/healthz", func(r reply) bool { r.Is(200); return strings.Count(s.Log(), "serving again") >= failovers })
}

func TestAStandbyThatIsBehindIsPromoted(t *testing.T) {
	t.Parallel()
	primary := pgtest.NewCluster(t)
	database, network := proxied(t, primary.URL())
	s := servertest.StartOn(t, t.TempDir(), database)
	standby := primary.Standby()
	book, page := cached(s, "neap")

	primary.Crash()
	s.Until("/readyz", answers)
	_, kept := cached(s, "ebb")
	require.NotContains(t, s.Log(), startsAfresh, "a crash is no failover")

	standby.FallBehind(primary)
	_, lost := cached(s, "spring")
	lostHead := s.Get("/readyz").At("head").Int()
	follower := s.With("Accept", "text/event-stream").Open("GET", "/changes", nil)
	defer follower.Body.Close()
	network.Hang()
	require.NoError(t, primary.Stop())
	standby.Promote()

	// Another node takes the log past the head that the first remembers.
	other := servertest.StartOn(t, t.TempDir(), standby.URL(), "--blobs", s.Data+"/blobs")
	purge(s.Admin.At(other), book)
	for n := 0; other.Get("/readyz").At("head").Int() <= lostHead; n++ {
		publish(s.Admin.At(other), "flood"+strconv.Itoa(n))
	}
	other.Stop()

	lead(t, network, standby.URL())
	awaitRecovery(s, 1)
	s.Get(page).Is(410)
	s.Get(lost).Is(404)
	s.Get(kept).Is(200)
	s.Get("/search?q=spring").Is(200).Lacks("About")
	s.Get("/find?q=flood0").Is(200).Has("flood0")
	s.Get(publish(s.Admin, "slack")).Is(200)
	s.Idle()
	_, _ = io.Copy(io.Discard, follower.Body) // its stream has ended, so it reconnects
	require.Equal(t, 1, strings.Count(s.Log(), startsAfresh))
}

func TestAStandbyServesReadsUntilItIsPromoted(t *testing.T) {
	t.Parallel()
	primary := pgtest.NewCluster(t)
	database, network := proxied(t, primary.URL())
	s := servertest.StartOn(t, t.TempDir(), database, "--event-store", esdbtest.URL(t))
	standby := primary.Standby()
	book, page := cached(s, "neap")
	_, kept := cached(s, "ebb")
	standby.FallBehind(primary)
	_, late := cached(s, "spring")
	purge(s.Admin, book)

	lead(t, network, standby.URL())
	network.Cut()
	awaitRecovery(s, 1)
	s.Get("/readyz").Is(503).Has("read-only")
	s.Get(page).Is(503) // its takedown is in the log, though not in the standby
	s.Admin.Submit(novel("flood")).Is(503).Sends("Retry-After", "1")

	standby.Promote()
	awaitRecovery(s, 2)
	s.Get(page).Is(410)
	s.Get(kept).Is(200)
	s.Get(late).Is(200) // EventStoreDB has lost nothing
	s.Get(publish(s.Admin, "slack")).Is(200)
	s.Idle()
}

func TestAReadOnlyDatabase(t *testing.T) {
	t.Parallel()
	direct := pgtest.URL(t)
	database, network := proxied(t, direct)
	s, db := servertest.StartOn(t, t.TempDir(), database), pgtest.Connect(t, direct)
	book, page := cached(s, "neap")
	ada, session := s.Vetted("ada", "g:publishers"), s.Session("ada")
	var name string
	require.NoError(t, db.Get(&name, `SELECT current_database()`))

	db.MustExec(`ALTER DATABASE ` + name + ` SET default_transaction_read_only = on`)
	network.Cut()
	s.Until("/readyz", func(r reply) bool { return strings.Contains(r.Body, "read-only") }).Is(503)
	form := s.Browser().With("Content-Type", "application/x-www-form-urlencoded")
	for _, got := range []reply{
		ada.Submit(novel("spring")), ada.With("Idempotency-Key", "once").Submit(novel("spring")), save(s.Admin, "P1", "Dolma"), s.Admin.Put("/ID/P", nil),
		s.Admin.Put("/withdrawals/"+book, object{"reason": "A claim."}), s.Admin.Put("/recipes/plain", "p { class: plain }"),
		s.Admin.Post("/users", object{"username": "bob", "password": "a long password"}), s.Admin.Delete("/users/ada", nil),
		s.Admin.Post("/api-keys", object{"name": "new", "groups": []string{"g:editors"}}),
		s.Basic("ada", servertest.PasswordOf("ada")).Get("/api/login-token"), form.Post("/login", "username=ada&password=wrong"),
	} {
		got.Is(503).Sends("Retry-After", "1").Has("The database is read-only")
	}
	for _, reader := range []client{s.Client, ada, session} {
		reader.Follow(page).Is(200)
		reader.Get("/find?q=neap").Is(200)
	}

	db.MustExec(`BEGIN READ WRITE; ALTER DATABASE ` + name + ` RESET default_transaction_read_only; COMMIT`)
	s.Until("/readyz", answers)
	require.Eventually(t, func() bool { return save(s.Admin, "P1", "Dolma").Status == 201 }, testTimeout, 200*time.Millisecond)
	require.NotContains(t, s.Log(), startsAfresh)
}

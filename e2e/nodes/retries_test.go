package nodes_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/internal/http/idempotency"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func keyed(c client) client { return c.With(idempotency.Header, uuid.NewString()) }

// loseReplies leaves the keys as a crash does that comes just before a reply is kept.
const loseReplies = `UPDATE keyed_requests SET reply = NULL`

func TestARepeatGivesTheFirstResult(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	db, ada, upload := s.DB(), s.User("ada"), novel("neap")
	once := func(c client, status int, write func(client) reply) reply {
		t.Helper()
		c = keyed(c)
		first := write(c).Is(status).Sends(idempotency.Replayed, "")
		s.Idle()
		events := countEvents(t, db, "")
		require.Equal(t, first.Body, write(c).Is(status).Sends(idempotency.Replayed, "true").Sends("ETag", first.Header.Get("ETag")).Body)
		db.MustExec(loseReplies)
		require.Equal(t, first.Body, write(c).Is(status).Sends(idempotency.Replayed, "").Sends("ETag", first.Header.Get("ETag")).Body)
		require.Equal(t, events, countEvents(t, db, ""))
		return first
	}
	once(ada, 200, func(c client) reply { return c.Submit(upload) })
	once(s.Admin, 202, func(c client) reply { return c.Post("/moderations/1", object{"is_accepted": true}) })
	book := s.Get("/publications/1").Str("books.0")
	work, _, _ := strings.Cut(book, "@")
	cnx := epubtest.CNX{Metadata: epubtest.Metadata{Title: "Ebb"}, Publisher: "ada", Contents: []epubtest.Node{epubtest.Page("", "One", "<p>Ebb</p>")}}.Bytes()
	submitted := once(ada, 200, func(c client) reply { return c.Submit(cnx) })
	once(ada, 302, func(c client) reply { return c.Post("/publications/2/role-acceptances/ada", acceptance(submitted)) })
	once(s.Admin, 200, func(c client) reply { return c.Put("/ID/P1AB?n=3", nil) })
	created := once(s.Admin, 201, func(c client) reply { return save(c, "P1", "Dolma") })
	once(s.Admin, 200, func(c client) reply { return save(c.With("If-Match", created.Header.Get("ETag")), "P1", "Drolma") })
	once(s.Admin, 200, func(c client) reply {
		return c.Post("/catalog/import", object{"records": []object{{"id": "P2", "turtle": person("P2", "Tara")}}})
	})
	once(s.Admin, 200, func(c client) reply { return c.Post("/withdraw?from=bdr:P2&to=bdr:P1", nil) }).Has("P2")
	profile := ada.Get("/me/focusgraph").Is(200)
	once(ada, 200, func(c client) reply {
		return c.With("Content-Type", "text/turtle").With("If-Match", profile.Header.Get("ETag")).Post("/me/focusgraph", profile.Body)
	})
	once(s.Admin, 200, func(c client) reply { return c.Put("/recipes/plain?rebake=true", `p::after { content: "x"; }`) })
	once(s.Admin, 200, func(c client) reply { return c.Post("/contents/"+book+"/baked", nil) })
	once(s.Admin, 200, func(c client) reply { return c.Put("/withdrawals/"+work, object{"reason": "Test"}) })
	once(s.Admin, 200, func(c client) reply { return c.Delete("/withdrawals/"+work, nil) })
}

func TestAKeyStandsForOneRequest(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--idempotency-wait", "3m")
	other, db := servertest.StartOn(t, s.Data, s.Database, "--idempotency-wait", "3m"), s.DB()
	c := s.Admin.With(idempotency.Header, "one")

	replies := make([]reply, 12)
	var all sync.WaitGroup
	for i := range replies {
		all.Go(func() { replies[i] = c.At([]*servertest.Server{s, other}[i%2]).Put("/ID/P", nil) })
	}
	all.Wait()
	for _, got := range replies {
		require.Equal(t, "P1", got.Is(200).Body)
	}
	c.Put("/ID/P?n=2", nil).Is(422).Has("another request")
	db.MustExec(loseReplies)
	c.Submit(novel("neap")).Is(422).Has("another request")
	s.Get("/publications/1").Is(404)
	require.Equal(t, "P2", s.User("ed", "g:editors").With(idempotency.Header, "one").Put("/ID/P", nil).Is(200).Body, "each caller has their own keys")
	db.MustExec(`UPDATE keyed_requests SET expires = now()`)
	require.Equal(t, "P3", c.Put("/ID/P", nil).Is(200).Body)
	for _, bad := range []string{"", "é", strings.Repeat("k", 256)} {
		s.Admin.With(idempotency.Header, bad).Put("/ID/P", nil).Is(400).Has("printable ASCII")
	}

	// These two cannot be taken up again, and say so.
	forKey, forUser := keyed(s.Admin), keyed(s.Admin)
	newKey, newUser := object{"name": "laptop"}, object{"username": "bo", "groups": []string{"g:patrons"}}
	secret := forKey.Post("/api-keys", newKey).Is(201).Str("key")
	forKey.Post("/api-keys", newKey).Is(201).Field("key", secret)
	forUser.Post("/users", newUser).Is(201)
	var kept [][]byte
	require.NoError(t, db.Select(&kept, `SELECT reply FROM keyed_requests`))
	require.NotContains(t, fmt.Sprintf("%s", kept), `"Status"`, "replies are sealed")
	db.MustExec(loseReplies)
	forKey.Post("/api-keys", newKey).Is(409).Has("was cut off")
	forUser.Post("/users", newUser).Is(409).Has("was cut off")
}

func TestALostTokenCanBeAskedForAgain(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	s.User("ada")
	logIn := func(c client, password string) reply {
		return c.Basic("ada", password).Get("/api/login-token")
	}
	phone := keyed(s.Client)
	logIn(phone, "a slip").Is(401)
	refresh := "/api/refresh-token/" + logIn(phone, "ada's password").Is(200).Str("refresh_token")
	logIn(phone, "a guess").Is(422).Lacks("token")

	phone = keyed(s.Client)
	require.Equal(t, phone.Get(refresh).Is(200).Body, phone.Get(refresh).Is(200).Body)
	keyed(s.Client).Get(refresh).Is(400)
	s.With(idempotency.Header, "short").Get(refresh).Is(400).Has("22 to 255")
}

func TestPublishOutlastsALostReply(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	var uploads atomic.Int32
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: strings.TrimPrefix(s.URL, "http://")})
	flaky := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost || uploads.Add(1) > 2 {
			forward.ServeHTTP(w, r)
			return
		}
		if forward.ServeHTTP(httptest.NewRecorder(), r); uploads.Load() == 1 {
			panic(http.ErrAbortHandler)
		}
		w.WriteHeader(http.StatusBadGateway)
	}))
	defer flaky.Close()
	file := filepath.Join(t.TempDir(), "neap.epub")
	require.NoError(t, os.WriteFile(file, novel("neap"), 0o600))
	run := func(flags ...string) string {
		stdout, stderr, _ := servertest.Run(t, append([]string{
			"publish", file, "--server", flaky.URL, "--key", s.Admin.Secret(), "--title", "Neap", "--message", "First", "--language", "en",
		}, flags...)...)
		return stdout + stderr
	}
	require.Contains(t, run(), "publication 1: "+done)
	require.EqualValues(t, 3, uploads.Load())
	require.Contains(t, run("--idempotency-key", "nightly"), "publication 2: "+done)
	require.Contains(t, run("--idempotency-key", "nightly"), "publication 2: "+done)
	s.Get("/publications/3").Is(404)

	silent := servertest.NewProxy(t)
	require.Contains(t, run("--server", silent.Address, "--retry-for", "300ms"), "gave up after 300ms (--retry-for)")
}

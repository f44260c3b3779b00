package release_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

var books = flag.Int("books", 4, "books in the site that is upgraded under reads; 1000 for the full trial")

const pagesPerBook, wordsPerPage = 10, 300

// novel has its number as a word on every page.
func novel(number int) []byte {
	random := rand.New(rand.NewPCG(uint64(number), 0))
	epub := epubtest.Ordinary{Identifier: fmt.Sprint("novel", number), Title: fmt.Sprint("Novel ", number), Creators: []string{"Ann Author"}}
	for page := range pagesPerBook {
		var text strings.Builder
		for range wordsPerPage {
			fmt.Fprintf(&text, "w%x ", random.IntN(1+random.IntN(20000)))
		}
		epub.Spine = append(epub.Spine, epubtest.Item{Title: fmt.Sprint("Chapter ", page), Body: fmt.Sprintf("<p>novel%dx %s</p>", number, &text)})
	}
	return epub.Bytes()
}

// probe is a read, and a text that its reply must have.
type probe struct{ path, text string }

func addNovels(s *servertest.Server, count int) (probes []probe) {
	for n := range count {
		book, word := s.Admin.Submit(novel(n)).Is(200).Field("state", done).Str("books.0"), fmt.Sprintf("novel%dx", n)
		page := s.Get("/contents/" + book).Is(200).Str("tree.contents.0.id")
		probes = append(probes, probe{"/contents/" + book, "Chapter"}, probe{"/contents/" + page, word},
			probe{"/search?q=" + word, book[:36]}, probe{"/find?q=" + word, book[:36]})
	}
	return probes
}

// readers send probes to one address, whichever server has it.
type readers struct {
	restarts      atomic.Int64 // odd during a restart
	good, excused atomic.Int64
}

func startReaders(t *testing.T, url string, probes []probe) (r *readers, stop func()) {
	r = &readers{}
	web := &http.Client{Timeout: time.Minute, Transport: &http.Transport{}}
	ctx, cancel := context.WithCancel(t.Context())
	var reading sync.WaitGroup
	for range 2 {
		reading.Go(func() {
			for ; ctx.Err() == nil && !t.Failed(); time.Sleep(10 * time.Millisecond) {
				before, p := r.restarts.Load(), probes[rand.IntN(len(probes))]
				status, body := get(web, url+p.path)
				restarting := before%2 == 1 || r.restarts.Load() != before
				switch {
				case status == http.StatusOK && strings.Contains(body, p.text):
					r.good.Add(1)
				case restarting && (status == 0 || status == http.StatusServiceUnavailable):
					r.excused.Add(1)
				default:
					t.Errorf("%s gave %d %.300s", p.path, status, body)
				}
			}
		})
	}
	stop = func() { cancel(); reading.Wait(); web.CloseIdleConnections() }
	t.Cleanup(stop)
	return r, stop
}

// get gives the status 0 if there is no reply.
func get(web *http.Client, url string) (status int, body string) {
	response, err := web.Get(url) //nolint:noctx // the client has a timeout
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	read, _ := io.ReadAll(response.Body) // one that is cut off lacks its text
	return response.StatusCode, string(read)
}

// restart is the only time in which a read may fail.
func (r *readers) restart(t *testing.T, s *servertest.Server, next program, at storage) *servertest.Server {
	began, excused := time.Now(), r.excused.Load()
	r.restarts.Add(1)
	s.Stop()
	s = next.serve(t, at, "--listen", strings.TrimPrefix(s.URL, "http://"))
	r.restarts.Add(1)
	t.Logf("a restart took %s, and failed %d reads", time.Since(began).Round(time.Millisecond), r.excused.Load()-excused)
	return s
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// modelCopy is a schema with a checkpoint. Its oid stays when it is renamed.
type modelCopy struct{ OID, Position int64 }

// copiesIn finds the schemas that match a pattern, by the names of their models.
func copiesIn(t *testing.T, db *sqlx.DB, pattern string) map[string]modelCopy {
	var schemas []string
	require.NoError(t, db.Select(&schemas, `SELECT schemaname FROM pg_tables WHERE tablename = '_checkpoint' AND schemaname ~ $1`, pattern))
	copies := map[string]modelCopy{}
	for _, schema := range schemas {
		var c modelCopy
		require.NoError(t, db.Get(&c, `SELECT $1::regnamespace::oid AS oid, position FROM `+schema+`._checkpoint`, schema))
		name, _, _ := strings.Cut(schema, "__")
		copies[name] = c
	}
	return copies
}

const preparedCopies, liveCopies = `__v\d+$`, `^[a-z]+$`

func attach(t *testing.T, at storage) *sqlx.DB {
	private, err := postgres.AttachPrivate(t.Context(), at.data)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, private.Stop()) })
	return pgtest.Connect(t, private.URL())
}

// killMidway kills an upgrade once it has indexed half of the log, and returns what it has
// left. A small site would be done by then, so one model is kept from being built.
func killMidway(t *testing.T, now program, at storage, db *sqlx.DB) map[string]modelCopy {
	lock, err := postgres.Lock(t.Context(), db, "rebuild history")
	require.NoError(t, err)
	defer lock.Release()
	head, cmd := copiesIn(t, db, liveCopies)["search"].Position, now.command(t, "upgrade", "--data", at.data)
	require.NoError(t, cmd.Start())
	assert.Eventually(t, func() bool { return copiesIn(t, db, preparedCopies)["search"].Position >= head/2 }, 10*time.Minute, 50*time.Millisecond)
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	left := copiesIn(t, db, preparedCopies)
	t.Logf("killed with %d copies begun, that of search at %d of %d events", len(left), left["search"].Position, head)
	return left
}

func TestAnUpgradeUnderReadsFailsNoneButInTheRestart(t *testing.T) {
	t.Parallel()
	old, now, at := release(t), today(t), storage{data: filepath.Join(pgtest.Dir(t), "data")}
	s := old.serve(t, at, "--listen", freeAddress(t))
	probes := addNovels(s, *books)
	claimed := publish(s.Admin, book("Claimed", "Contraband."))
	s.Idle()
	db := attach(t, at)
	reads, stopReads := startReaders(t, s.URL, probes)

	began := time.Now()
	left := killMidway(t, now, at, db)
	t.Logf("the first part of the upgrade took %s", time.Since(began).Round(time.Millisecond))
	during := publish(s.Admin, book("During", "Written between two tries."))
	upgraded := now.run(t, at, "upgrade")
	t.Logf("the rest took %.1fs, for %s", upgraded.Get("seconds").Float(), upgraded.Get("models"))

	// The release goes on working, and can be started again.
	s = reads.restart(t, s, old, at)
	old.run(t, at, "rebuild", "archive")
	after := publish(s.Admin, book("After", "Written after the upgrade was prepared."))
	s.Admin.Put("/withdrawals/"+claimed, object{"reason": "A claim.", "purge": true}).Is(200)
	s.Idle()

	s = reads.restart(t, s, now, at)
	for _, written := range []string{during, after, publish(s.Admin, book("Today", "Written by the new release."))} {
		s.Follow("/contents/" + written).Is(200)
	}
	s.Follow("/contents/" + claimed).Is(410)
	s.Get("/find?q=contraband").Is(200).Field("total", 0)
	db = attach(t, at)
	for name, live := range copiesIn(t, db, liveCopies) {
		if begun, found := left[name]; found {
			assert.Equal(t, begun.OID, live.OID, "%s was not resumed from the copy that the kill left", name)
		}
	}
	assert.Empty(t, copiesIn(t, db, "__"))
	now.verify(t, at) // beside the jobs that follow an upgrade
	stopReads()
	t.Logf("%d reads succeeded", reads.good.Load())
	assert.Positive(t, reads.good.Load())
}

func TestANewNodeAnswersForHealthAndWaitsForTheOldOnes(t *testing.T) {
	t.Parallel()
	old, now, at := release(t), today(t), inPostgres(t)
	first, db := old.serve(t, at), pgtest.Connect(t, at.database)
	before := publish(first.Admin, book("Before", "Written by the release."))
	now.run(t, at, "upgrade")
	assert.Positive(t, now.run(t, at, "upgrade", "--discard").Get("discarded").Int())
	assert.Empty(t, copiesIn(t, db, "__"))
	backup := filepath.Join(t.TempDir(), "press.zip")
	old.run(t, at, "backup", backup)
	old.run(t, inPostgres(t), "restore", backup) // so the upgrade has left no trace

	lock, err := postgres.Lock(t.Context(), db, "rebuild history")
	require.NoError(t, err)
	defer lock.Release()
	address := freeAddress(t)
	second := servertest.Begin(t, at.data, now.command(t, "serve", "--database", at.database, "--listen", address))
	second.URL = "http://" + address
	require.Eventually(t, func() bool {
		web := &http.Client{Timeout: time.Minute, Transport: &http.Transport{DisableKeepAlives: true}}
		status, _ := get(web, second.URL+"/healthz")
		return status == http.StatusOK
	}, time.Minute, 10*time.Millisecond)
	says := func(text string) func(servertest.Reply) bool {
		return func(r servertest.Reply) bool { return strings.Contains(r.Body, text) }
	}
	second.Until("/readyz", says("building its read models")).Is(503).Sends("Retry-After", "1").Has("%")
	lock.Release()
	second.Until("/readyz", says("waits for the processes of the other release"))
	during := publish(first.Admin, book("During", "The release goes on."))
	second.Get("/contents/"+before).Is(503).Sends("Retry-After", "1")
	second.Browser().Get("/").Is(503).Has("<h1>Back shortly</h1>").Has("other release")
	first.Admin.At(second).Submit(book("Refused", "Too early.")).Is(503)

	first.Stop()
	require.NoError(t, second.Ready())
	second.Follow("/contents/" + before).Is(200)
	second.Follow("/contents/" + during).Is(200)
}

// Package eventstore_test drives the built binary with its log in EventStoreDB:
// the double, or the server that PRESSMARK_TEST_ESDB names.
package eventstore_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

func flags(log string) []string {
	return []string{"--event-store", log, "--chromium", "/no/such/browser"}
}

// publish returns the book's address.
func publish(c servertest.Client, title string) string {
	epub := epubtest.Ordinary{Identifier: title, Title: title, Spine: []epubtest.Item{{Title: "One", Body: "<p>Text.</p>"}}}.Bytes()
	return "/contents/" + c.Submit(epub).Is(200).Field("state", "Done/Success").Str("books.0")[:36] + ".json"
}

func succeed(t *testing.T, args ...string) {
	t.Helper()
	out, errs, err := servertest.Run(t, args...)
	require.NoError(t, err, "%s%s", out, errs)
}

func refuse(t *testing.T, reason string, args ...string) {
	t.Helper()
	_, errs, err := servertest.Run(t, args...)
	require.Error(t, err)
	require.Contains(t, errs, reason)
}

func TestTheSamplesTakeTheWholePipelineAndASecondNodeServesThem(t *testing.T) {
	t.Parallel()
	log, data, database := esdbtest.URL(t), t.TempDir(), pgtest.URL(t)
	demo := func() *servertest.Server {
		return servertest.Launch(t, data, servertest.Command(t, append([]string{"demo", "--database", database}, flags(log)...)...))
	}
	first := demo()
	samples := first.NextResult()
	require.NotEmpty(t, samples)
	first.Idle()
	for _, address := range samples {
		first.Follow(address).Is(200)
	}

	second := servertest.StartOn(t, data, database, append(flags(log), "--roles", "api")...)
	second.Follow("/contents/"+sample.TextbookID+".json").Is(200).Field("collated", true)
	// Only its subscription can tell the first node's projectors of this write.
	book := publish(second.Admin, "Tides")
	first.Kill()
	third := demo()
	require.Len(t, third.NextResult(), len(samples), "a demo that is started again finds its samples")
	third.Follow(book).Is(200).Field("title", "Tides")
	succeed(t, "verify", "--data", data, "--database", database, "--event-store", log)

	var inTable int
	require.NoError(t, second.DB().Get(&inTable, `SELECT count(*) FROM events`))
	require.Zero(t, inTable)
}

func TestTheServerOutlastsAnOutageOfTheEventStore(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t)
	s := servertest.Start(t, flags(double.URL())...)
	before := publish(s.Admin, "Before")
	s.Idle()
	double.Stop()
	s.Follow(before).Is(200)
	s.Admin.Post("/users", servertest.Object{"username": "ada"}).Is(503)
	double.Resume()
	s.Until("/readyz", func(r servertest.Reply) bool { return r.Status == 200 })
	s.Admin.Post("/users", servertest.Object{"username": "ada"}).Is(201)
	double.SetReady(false)
	s.Get("/readyz").Is(503).Has("EventStoreDB")
	double.SetReady(true)
	double.LoseReplies(3)
	s.Follow(publish(s.Admin, "After")).Is(200).Field("version", "1.1")
}

func TestADatabaseAndALogBelongTogether(t *testing.T) {
	t.Parallel()
	log, file := esdbtest.URL(t), filepath.Join(t.TempDir(), "press.zip")
	s, plain := servertest.Start(t, flags(log)...), servertest.Start(t)
	on := func(database, log string, args ...string) []string {
		return append(args, "--data", s.Data, "--database", database, "--event-store", log)
	}
	refuse(t, "give its address with --event-store", on(s.Database, "", "rebuild")...)
	refuse(t, "is not the log of this database", on(s.Database, esdbtest.URL(t), "rebuild")...)
	refuse(t, "keeps its log in PostgreSQL", on(plain.Database, esdbtest.URL(t), "rebuild")...)
	refuse(t, "has events that this database does not know", on(pgtest.URL(t), log, "serve", "--listen", "127.0.0.1:0")...)

	// The database is lost, and the log and the blobs are not.
	succeed(t, on(s.Database, log, "backup", file)...)
	sinceTheBackup := publish(s.Admin, "Tides")
	s.Stop()
	database := pgtest.URL(t)
	refuse(t, "is in use", on(database, log, "restore", file)...)
	succeed(t, on(database, log, "restore", file, "--keep-log")...)
	servertest.StartOn(t, s.Data, database, flags(log)...).Follow(sinceTheBackup).Is(200)
}

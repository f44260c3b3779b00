// Package joined_test drives what spans the areas: /find, /changes, /history
// and the catalogue records of publications.
package joined_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/app"
	"pressmark/internal/epubtest"
	"pressmark/internal/postgres"
	"pressmark/internal/projector/projectortest"
	"pressmark/internal/sample"
	"pressmark/internal/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
)

const (
	done    = "Done/Success"
	noStore = "private, no-store"
)

func start(t *testing.T) *servertest.Server {
	t.Parallel()
	return servertest.Start(t)
}

func novel(name, title, text string) epubtest.Ordinary {
	return epubtest.Ordinary{
		Identifier: "urn:example:" + name, Title: title, Creators: []string{"Anonymous"},
		Spine: []epubtest.Item{{Title: "One", Body: "<p>" + text + "</p>"}},
	}
}

// bookOf is the UUID of the book in a publication.
func bookOf(r reply) string { return r.Is(200).Str("books.0")[:36] }

func publish(c client, book epubtest.Ordinary, fields ...string) string {
	return bookOf(c.Submit(book.Bytes(), fields...).Field("state", done))
}

func upload(c client, name string, content []byte, fields ...string) reply {
	return c.Upload([]servertest.File{{Field: "file", Name: name, Content: content}}, fields...).Is(200)
}

func acceptAll(c client, submitted reply) {
	for _, user := range submitted.Strs("waiting_for") {
		for _, topic := range []string{"license", "role"} {
			path := "/publications/" + submitted.Str("publication") + "/" + topic + "-acceptances/" + user
			documents := []object{}
			for _, id := range c.Get(path).Is(200).Strs("documents.#.id") {
				documents = append(documents, object{"id": id, "is_accepted": true})
			}
			c.Post(path, object{"documents": documents}).Is(302)
		}
	}
}

func publishSamples(t *testing.T, s *servertest.Server) {
	textbook, err := sample.Textbook()
	require.NoError(t, err)
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	acceptAll(s.Admin, upload(s.Admin, "textbook.epub", textbook))
	upload(s.Admin, "magazine.zip", magazine).Field("state", done)
	upload(s.Admin, "motion.csv", sample.Glossary(), "siglum", sample.GlossarySiglum, "title", "Words of Motion", "language", "sa", "scheme", "iso").Field("state", done)
	s.Idle()
}

func withdraw(s *servertest.Server, work string, purge bool) {
	s.Admin.Put("/withdrawals/"+work, object{"reason": "A complaint", "purge": purge}).Is(200)
	s.Idle()
}

func restore(s *servertest.Server, work string) {
	s.Admin.Delete("/withdrawals/"+work, nil).Is(200)
	s.Idle()
}

// putTopic saves the record T1.
func putTopic(s *servertest.Server, label, status string) {
	s.Admin.With("Content-Type", "text/turtle").Put("/bdr:T1", `
		@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bda: <http://purl.bdrc.io/admindata/> .
		@prefix adm: <http://purl.bdrc.io/ontology/admin/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
		bdr:T1 a <http://purl.bdrc.io/ontology/core/Topic> ; skos:prefLabel "`+label+`"@en .
		bda:T1 a adm:AdminData ; adm:adminAbout bdr:T1 ; adm:status bda:Status`+status+` .`).Has(label)
	s.Idle()
}

// requireRebuildable requires the same rows from a rebuild, and no new event.
func requireRebuildable(t *testing.T, s *servertest.Server) {
	t.Helper()
	s.Idle()
	db, err := postgres.Open(context.Background(), s.Database)
	require.NoError(t, err)
	defer db.Close()
	head, live := s.Get("/readyz").Str("head"), map[string][]string{}
	for _, model := range app.Models(nil) {
		live[model.Name] = projectortest.Rows(t, db, model.Name)
	}
	_, stderr, err := servertest.Run(t, "rebuild", "--data", s.Data, "--database", s.Database)
	require.NoError(t, err, stderr)
	for name, rows := range live {
		require.Equal(t, rows, projectortest.Rows(t, db, name), "model %s", name)
	}
	s.Idle()
	require.Equal(t, head, s.Get("/readyz").Str("head"))
}

// Package crossarea_test drives what spans the areas: /find, /changes, /history
// and the catalogue records of publications.
package crossarea_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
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

func publishSamples(t *testing.T, s *servertest.Server) {
	textbook, err := sample.Textbook()
	require.NoError(t, err)
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	s.Admin.AcceptAll(s.Admin.Send("textbook.epub", textbook))
	s.Admin.Send("magazine.zip", magazine).Field("state", done)
	s.Admin.Send("motion.csv", sample.Glossary(), "siglum", sample.GlossarySiglum, "title", "Words of Motion", "language", "sa", "scheme", "iso").Field("state", done)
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

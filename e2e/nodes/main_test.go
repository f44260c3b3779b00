// Package nodes_test drives several processes of the built binary, and single
// ones whose database, blob store or disk fails.
package nodes_test

import (
	"crypto/sha1"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/s3test"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
)

const (
	done = "Done/Success"
	// testTimeout only keeps a broken server from hanging a test.
	testTimeout = 3 * time.Minute
)

var (
	picture     = epubtest.PNG(1)
	picturePath = fmt.Sprintf("/resources/%x", sha1.Sum([]byte(picture)))
)

// novel is an ordinary EPUB, which its publisher need not accept.
func novel(word string) []byte {
	return epubtest.Ordinary{
		Identifier: "urn:example:" + word, Title: word, Files: epubtest.Files{"moon.png": picture},
		Spine: []epubtest.Item{{Title: "One", Body: `<p>About ` + word + `<img src="../moon.png" alt=""/></p>`}},
	}.Bytes()
}

// publish returns the address of a book's first page.
func publish(c client, word string) (page string) {
	book := c.Submit(novel(word)).Is(200).Field("state", done).Str("books.0")
	return "/contents/" + c.Get("/contents/"+book).Is(200).Str("tree.contents.0.id")
}

// publishWithRecipe returns the address of a book that only its bake reads the recipe of.
func publishWithRecipe(c client, recipe string) (book string) {
	submitted := c.Submit(epubtest.CNX{
		Metadata: epubtest.Metadata{ID: uuid.NewString(), Title: "Baked"}, Publisher: "admin",
		Contents: []epubtest.Node{epubtest.Page("", "One", "<p>Dough</p>")}, BookFiles: epubtest.Files{"ruleset.css": recipe},
	}.Bytes()).Is(200)
	return "/contents/" + c.AcceptAll(submitted).Field("state", done).Str("books.0")
}

func acceptance(submitted reply) object {
	var documents []object
	for _, id := range submitted.At("mapping.@keys").Array() {
		documents = append(documents, object{"id": id.String(), "is_accepted": true})
	}
	return object{"documents": documents}
}

func awaitBake(c client, book string) {
	c.Until(book, func(r reply) bool {
		state := r.At("state").String()
		return r.Status == 200 && state != "post-publication" && state != "processing"
	}).Field("state", "current").Field("collated", true)
}

func person(id, name string) string {
	return fmt.Sprintf(`@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bdo: <http://purl.bdrc.io/ontology/core/> .
		@prefix bda: <http://purl.bdrc.io/admindata/> . @prefix adm: <http://purl.bdrc.io/ontology/admin/> .
		bdr:%[1]s a bdo:Person ; <http://www.w3.org/2004/02/skos/core#prefLabel> %[2]q@en .
		bda:%[1]s a adm:AdminData ; adm:adminAbout bdr:%[1]s ; adm:status bda:StatusReleased .`, id, name)
}

func save(c client, id, name string) reply {
	return c.With("Content-Type", "text/turtle").Put("/bdr:"+id, person(id, name))
}

func answers(r reply) bool { return r.Status == 200 }

func countEvents(t *testing.T, db *sqlx.DB, typePrefix string) (n int) {
	require.NoError(t, db.Get(&n, `SELECT count(*) FROM events WHERE starts_with(type, $1)`, typePrefix))
	return n
}

// begin starts a node with a data folder of its own.
func begin(t *testing.T, database string, bucket s3test.Bucket, flags ...string) *servertest.Server {
	cmd := servertest.Command(t, append([]string{"serve", "--database", database, "--blobs", bucket.URL()}, flags...)...)
	cmd.Env = append(cmd.Env, bucket.Env()...)
	return servertest.Begin(t, t.TempDir(), cmd)
}

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(testTimeout):
		require.FailNow(t, "what the test waits for does not happen")
		panic("unreachable")
	}
}

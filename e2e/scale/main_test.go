// Package scale_test measures the built binary as a whole, on a private
// PostgreSQL that flushes to disk. It holds only benchmarks.
package scale_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

const done = "Done/Success"

// press is a server as `pressmark serve` runs it.
type press struct {
	*servertest.Server
	b *testing.B
}

func start(b *testing.B, flags ...string) *press { return startIn(b, pgtest.Dir(b), flags...) }

func startIn(b *testing.B, data string, flags ...string) *press {
	return launch(b, data, servertest.Command(b, append([]string{"serve"}, flags...)...))
}

func launch(b *testing.B, data string, serve *exec.Cmd) *press {
	s := servertest.Launch(b, data, serve)
	private, err := postgres.AttachPrivate(b.Context(), data)
	require.NoError(b, err)
	s.Database = private.URL()
	return &press{s, b}
}

// publish returns the book's id and version.
func (p *press) publish(epub []byte, fields ...string) string {
	return p.Admin.Submit(epub, fields...).Is(200).Field("state", done).Str("books.0")
}

// inParallel has four clients share the work, so that no core stands idle.
func (p *press) inParallel(count int, do func(i int)) {
	var clients errgroup.Group
	clients.SetLimit(4)
	for i := range count {
		clients.Go(func() error { do(i); return nil })
	}
	require.NoError(p.b, clients.Wait())
}

func (p *press) publishAll(epubs [][]byte) (books []string) {
	books = make([]string, len(epubs))
	p.inParallel(len(epubs), func(i int) { books[i] = p.publish(epubs[i]) })
	return books
}

// pagesOf gives the addresses of a book's pages.
func (p *press) pagesOf(book string) (paths []string) {
	for _, id := range p.Get("/contents/" + book + ".json").Is(200).Strs("tree.contents.#.id") {
		paths = append(paths, "/contents/"+id+".json")
	}
	return paths
}

// generated is a book whose text depends only on its number.
func generated(number, pages int) []byte {
	random := rand.New(rand.NewPCG(11, uint64(number)))
	words := bench.Words(random)
	book := epubtest.Ordinary{Identifier: fmt.Sprint("urn:example:", number), Title: words(3), Creators: []string{words(2)}}
	for range pages {
		var body strings.Builder
		for range 4 {
			body.WriteString("<p>" + words(25+random.IntN(100)) + "</p>")
		}
		book.Spine = append(book.Spine, epubtest.Item{Title: words(4), Body: body.String()})
	}
	return book.Bytes()
}

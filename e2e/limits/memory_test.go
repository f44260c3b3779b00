package limits_test

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestWhatCanNeverFitIsRefusedByName(t *testing.T) {
	s := startCapped(t, "--memory", "256MiB", "--max-xml-nodes", "100000")
	s.Admin.Submit(book(1, fill("<br/>", 5)).Bytes()).Is(413).Has("text/1.xhtml needs about", "--memory")
	s.Admin.Submit(book(1, fill("<br/>", 0.5)).Bytes()).Is(413).Has("100000 nodes (--max-xml-nodes)")
	s.Admin.Send("a.csv", "headword,article\n"+fill("ā,b\n", 2)).Is(413).Has("a.csv", "--memory")
	s.Admin.Send("b.xml", `<TEI><teiHeader/><entry><form><orth>ā</orth></form>`+fill("<lb/>", 2)+`</entry></TEI>`).Is(413).Has("b.xml", "--memory")
	s.Admin.Send("c.xml", issue(1, fill("<lb/>", 2))).Is(413).Has("c.xml", "--memory")
	s.Admin.With("Content-Type", "text/turtle").Put("/bdr:P1", turtleStart+":P1 :p ("+fill("1 ", 0.3)+") .").Is(413).Has("Saving this Turtle", "--memory")

	// What shows only later fails by name too.
	s.Admin.Put("/recipes/doubling", numbered("body:pass(%d) > div { copy-to: again }\nbody:pass(%[1]d)::after { content: pending(again) }\n", 20)).Is(200)
	image := clearPNG(2400, true)
	withImage := book(2, `<img src="../a.png" alt=""/>`)
	withImage.Files = epubtest.Files{"a.png": string(image)}
	id := s.Admin.Submit(withImage.Bytes(), "recipe", "doubling").Is(200).Str(`mapping.@values.#(%"*@1.1")`)
	s.Idle()
	assert.Contains(t, s.Get("/contents/"+id+".json").Field("state", "errored").Str("bake.error"), "--memory")
	s.Get("/iiif/image/3/"+sha1Of(image)+"/full/200,/0/default.jpg").Has("tiling it needs about", "--memory")
	s.Get("/metrics").Has("\npressmark_memory_used_bytes 0\n")
}

func TestWhatAnUnvettedUserMayHaveWaitingIsCapped(t *testing.T) {
	s := startCapped(t, "--max-pending", "3", "--max-pending-bytes", "1MiB")
	ann, bob := s.User("ann"), s.User("bob")
	var all sync.WaitGroup
	var accepted atomic.Int32
	for n := range 6 {
		all.Go(func() {
			if r := ann.Submit(book(n, "").Bytes()); r.Status == 200 {
				accepted.Add(1)
			} else {
				r.Is(429).Has("You have 3 uploads waiting", "--max-pending)")
			}
		})
	}
	all.Wait()
	require.EqualValues(t, 3, accepted.Load())

	file := filepath.Join(t.TempDir(), "book.epub")
	require.NoError(t, os.WriteFile(file, book(7, "").Bytes(), 0o600))
	_, stderr, err := servertest.Run(t, "publish", file, "--server", s.URL, "--key", ann.Secret())
	require.Error(t, err)
	assert.Equal(t, 1, strings.Count(stderr, "--max-pending"), "the command does not send it again: %s", stderr)

	ann.Delete("/publications/1", nil).Is(200)
	ann.Submit(book(7, "").Bytes()).Is(200)

	bob.Submit(book(8, fill("x", 1)).Bytes()).Is(200)
	bob.Submit(book(9, "").Bytes()).Is(429).Has("1.0 MiB unpacked", "--max-pending-bytes")
	s.Admin.Put("/trust/bob", nil).Is(202)
	bob.Submit(book(9, "").Bytes()).Is(200)
}

func TestTheModeratorsListComesInParts(t *testing.T) {
	s := startCapped(t)
	ann := s.User("ann")
	for n := range 3 {
		ann.Submit(book(n, "<p>neap</p>").Bytes()).Is(200)
	}
	whole := s.Admin.Get("/moderations").Is(200).Field("#", 3)
	assert.Contains(t, whole.Str("0.models.0.content"), hex.EncodeToString([]byte("<p>neap</p>")))
	part := s.Admin.Get("/moderations?offset=1&limit=1").Is(200).Sends("X-Total-Count", "3").Field("#", 1)
	assert.JSONEq(t, whole.At("1").Raw, part.At("0").Raw)
	assert.JSONEq(t, whole.At("1").Raw, s.Admin.Get("/moderations/2").Body)

	again := s.Admin.With("If-None-Match", whole.Header.Get("ETag"))
	again.Get("/moderations").Is(304)
	ann.Delete("/publications/1", nil).Is(200)
	again.Get("/moderations").Is(200).Field("#", 2)
}

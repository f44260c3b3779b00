// Package books_test drives the built binary through the book pipeline and the archive.
package books_test

import (
	"crypto/sha1"
	"encoding/hex"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/ident"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
	nodes  = []epubtest.Node
)

const (
	bookID  = "031da8d3-b525-429c-80cf-6c8ed997733a"
	otherID = "b0000000-0000-4000-8000-000000000002"
	page1   = "1d1fd537-77fb-4eac-8a8a-60bbaa747b6d"
	page2   = "a2000000-0000-4000-8000-000000000002"
	page3   = "a3000000-0000-4000-8000-000000000003"

	done     = "Done/Success"
	failed   = "Failed/Error"
	toAccept = "Waiting for acceptance"
	toReview = "Waiting for moderation"

	ccBy   = "http://creativecommons.org/licenses/by/4.0/"
	ccByNC = "http://creativecommons.org/licenses/by-nc-sa/4.0/"
)

var (
	picture     = epubtest.PNG(1)
	pictureHash = sha1Of(picture)
)

func sha1Of(data string) string {
	sum := sha1.Sum([]byte(data))
	return hex.EncodeToString(sum[:])
}

func short(id string) string { return ident.Short(uuid.MustParse(id)) }

func bare(id string) string { id, _, _ = strings.Cut(id, "@"); return id }

// tides has a preface and two chapters of one page each.
func tides(publisher string) epubtest.CNX {
	return epubtest.CNX{
		Metadata:  epubtest.Metadata{ID: bookID, Title: "Tides", Subjects: []string{"Science and Technology"}, Keywords: []string{"sea"}},
		Publisher: publisher,
		Files:     epubtest.Files{"moon.png": picture},
		Contents: nodes{
			epubtest.Page(page1, "Preface", `<p id="why">Why tides turn. <img src="../resources/moon.png" alt="The moon"/></p>`),
			epubtest.Chapter("Kinematics", epubtest.Page(page2, "Neap tides", `<p>A neap is weak. <a href="/contents/`+page1+`#why">Why?</a></p>`)),
			epubtest.Chapter("Dynamics", epubtest.Page(page3, "Spring tides", `<p>A spring is <span data-type="term">syzygial</span>.</p>`)),
		},
	}
}

func loose(publisher string, pages ...epubtest.Node) []byte {
	return epubtest.CNX{Metadata: epubtest.Metadata{Title: "Loose"}, Publisher: publisher, Loose: true, Contents: pages}.Bytes()
}

func pointing(publisher, id, title string, contents ...epubtest.Node) epubtest.CNX {
	return epubtest.CNX{Metadata: epubtest.Metadata{ID: id, Title: title}, Publisher: publisher, Contents: contents}
}

func novel(title string, bodies ...string) epubtest.Ordinary {
	book := epubtest.Ordinary{Identifier: "urn:example:" + sha1Of(title), Title: title, Creators: []string{"Anonymous"}}
	for i, body := range bodies {
		book.Spine = append(book.Spine, epubtest.Item{Title: "Chapter " + string(rune('A'+i)), Body: body})
	}
	return book
}

func publish(c client, epub []byte, fields ...string) reply {
	return c.AcceptAll(c.Submit(epub, fields...)).Field("state", done)
}

// baked waits until a version of a book is no longer baking.
func baked(c client, book string) reply {
	return c.Until("/contents/"+book+".json", func(r reply) bool {
		return r.Is(200).Str("state") != "post-publication" && r.Str("state") != "processing"
	})
}

func leaves(r reply) (ids []string) {
	var walk func(path string)
	walk = func(path string) {
		if !r.At(path + ".contents").Exists() {
			ids = append(ids, r.Str(path+".id"))
		}
		for i := range r.At(path + ".contents").Array() {
			walk(path + ".contents." + strconv.Itoa(i))
		}
	}
	walk("tree")
	return ids
}

func corpusFile(t testing.TB, elem ...string) []byte {
	data, err := os.ReadFile(corpus.Path(t, elem...))
	require.NoError(t, err)
	return data
}

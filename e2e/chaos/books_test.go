package chaos_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"mime/multipart"
	"net/http"
	"strconv"
	"strings"
	"time"

	"pressmark/domain/publication"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// book has two pages. Its title and both their texts hold the mark of the
// upload, so a version that mixes two uploads shows.
type book struct {
	user, id string
	recipe   string
	embargo  string
}

var sharedBook = &book{user: "admin", id: idOf("shared")}

func (b *book) pages() []string { return []string{idOf(b.id + "1"), idOf(b.id + "2")} }

func (b *book) upload(mark string) request {
	cnx := epubtest.CNX{Metadata: epubtest.Metadata{ID: b.id, Title: mark}, Publisher: b.user}
	for _, page := range b.pages() {
		cnx.Contents = append(cnx.Contents, epubtest.Page(page, "A page", "<p>"+mark+"</p>"))
	}
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("epub", "book.epub") // a buffer takes all
	_, _ = part.Write(cnx.Bytes())
	_ = form.WriteField("recipe", b.recipe)
	_ = form.WriteField("release_at", b.embargo)
	form.Close()
	return request{method: http.MethodPost, path: "/publications", header: map[string]string{"Content-Type": form.FormDataContentType()}, body: body.Bytes()}
}

func post(path string, value servertest.Object) request {
	body, _ := json.Marshal(value)
	return request{method: http.MethodPost, path: path, body: body}
}

func (c *client) submit(b *book, mark string) entry {
	got := c.send("upload", b.upload(mark), http.StatusOK)
	upload := entry{span: got.span, place: got.at("publication").Int(), mark: mark}
	c.ledger.enter(publications, upload)
	return upload
}

func (c *client) await(upload entry, state publication.State) reply {
	got := c.until(get(fmt.Sprint("/publications/", upload.place)), func(r reply) bool {
		now := publication.State(r.at("state").String())
		return now == state || now.Final()
	})
	if got.at("state").String() != string(state) {
		c.fail("publication %d of %s is not %q: %s", upload.place, upload.mark, state, got.body)
	}
	if state.Final() {
		c.ledger.update(func() { c.ledger.states[upload.place] = string(state) })
	}
	return got
}

func (c *client) accept(upload entry, user string) {
	var documents []servertest.Object
	for id := range c.await(upload, publication.AwaitingAcceptance).at("mapping").Map() {
		documents = append(documents, servertest.Object{"id": id, "is_accepted": true})
	}
	for _, topic := range []string{"license", "role"} {
		path := fmt.Sprintf("/publications/%d/%s-acceptances/%s", upload.place, topic, user)
		c.send("acceptance", post(path, servertest.Object{"documents": documents}), http.StatusFound)
	}
}

// follow waits for the version that an upload becomes.
func (c *client) follow(upload entry, b *book, mark string) {
	version := strings.TrimPrefix(c.await(upload, publication.Done).at("mapping."+b.id).String(), b.id+"@")
	major, err := strconv.ParseInt(strings.TrimSuffix(version, ".1"), 10, 64)
	if err != nil {
		c.fail("publication %d became version %q", upload.place, version)
	}
	c.ledger.enter(b.id, entry{span: span{upload.began, c.ledger.now()}, place: major, mark: mark})
}

func (c *client) signUp(user string) {
	if got := c.send("user", post("/users", servertest.Object{"username": user}), http.StatusCreated, http.StatusConflict); got.status == http.StatusConflict &&
		!strings.Contains(got.body, "was cut off") {
		c.fail("a repeat was refused for its own first attempt: %s", got.body)
	}
}

// correctMistakes uploads a wrong file, a draft and a book under embargo. The first
// is cancelled, the last is approved and released, and that supersedes the draft.
func (c *client) correctMistakes() {
	user, mark := c.mark(), c.mark()
	c.signUp(user)
	b := &book{user: user, id: idOf(user), embargo: "2999-01-01"}
	wrong, draft, final := c.submit(&book{user: user, id: idOf(mark)}, c.mark()), c.submit(b, c.mark()), c.submit(b, mark)
	path := func(upload entry) string { return fmt.Sprint("/publications/", upload.place) }
	c.send("cancellation", request{method: http.MethodDelete, path: path(wrong)}, http.StatusOK)
	c.accept(final, user)
	c.await(final, publication.AwaitingModeration)
	c.send("moderation", post(fmt.Sprint("/moderations/", final.place), servertest.Object{"is_accepted": true, "vet": false}), http.StatusAccepted)
	c.until(get(path(final)), func(r reply) bool { return r.at("status").String() == "Waiting for its release date" })

	due := time.Now().Add(500 * time.Millisecond)
	reschedule := post(path(final), servertest.Object{"release_at": due})
	reschedule.method = http.MethodPatch
	c.send("release", reschedule, http.StatusOK)
	if c.follow(final, b, mark); time.Now().Before(due) {
		c.fail("publication %d was released early", final.place)
	}
	for upload, outcome := range map[entry]string{wrong: "cancelled", draft: "superseded"} {
		if got := c.await(upload, publication.TurnedDown); got.at("outcome").String() != outcome {
			c.fail("publication %d was not %s: %s", upload.place, outcome, got.body)
		}
	}
}

// signUpAndPublish takes a new user's book through the whole pipeline. One in four is rejected.
func (c *client) signUpAndPublish() {
	mark, approved := c.mark(), c.random.IntN(4) > 0
	b := &book{user: mark, id: idOf(mark), recipe: []string{"", "textbook"}[c.random.IntN(2)]}
	c.signUp(b.user)
	upload := c.submit(b, mark)
	c.accept(upload, b.user)
	c.await(upload, publication.AwaitingModeration)
	c.send("moderation", post(fmt.Sprint("/moderations/", upload.place), servertest.Object{"is_accepted": approved}), http.StatusAccepted)
	if !approved {
		c.await(upload, publication.TurnedDown)
		return
	}
	c.follow(upload, b, mark)
	c.book = b
}

func (c *client) revise(b *book) {
	mark := c.mark()
	c.follow(c.submit(b, mark), b, mark)
}

func (c *client) reviseOwnBook() {
	if c.book != nil {
		c.revise(c.book)
	}
}

func (c *client) reviseSharedBook() { c.revise(sharedBook) }

// abandonUpload is a client that knows no keys and never comes back. Whatever
// was recorded of its upload is left for the workers to finish.
func (c *client) abandonUpload() {
	mark := c.mark()
	got := c.attempt(sharedBook.upload(mark))
	if got.status != http.StatusOK && !got.undecided() {
		c.fail("an upload gave %d %s", got.status, got.body)
	}
	c.ledger.update(func() { c.ledger.abandoned[mark] = got.status == http.StatusOK })
	if got.status == http.StatusOK {
		c.ledger.noteWrite("upload without a key")
	}
}

// readSharedBook requires that all of the newest version is there as soon as any of it is.
func (c *client) readSharedBook() {
	newest := c.expect(get("/contents/"+sharedBook.id+".json"), http.StatusFound)
	version := c.expect(get(pathOf(newest.header.Get("Location"))), http.StatusOK)
	for i := range sharedBook.pages() {
		id := version.at(fmt.Sprintf("tree.contents.%d.id", i)).String()
		if page := c.expect(get("/contents/"+id+".json"), http.StatusOK); !strings.Contains(page.body, "<p>"+version.at("title").String()) {
			c.fail("page %s is not of the upload %s: %.2000s", id, version.at("title"), page.at("content"))
		}
	}
}

func pathOf(address string) string {
	_, idents, _ := strings.Cut(address, "/contents/")
	return "/contents/" + idents
}

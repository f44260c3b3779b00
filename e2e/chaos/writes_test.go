package chaos_test

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// The sequences in which all clients contend.
const (
	sharedRecord = "bdr:P1"
	idPrefix     = "P1AB"
	publications = "publications"
)

var chores = []func(*client){
	(*client).signUpAndPublish, (*client).correctMistakes, (*client).reviseOwnBook, (*client).reviseSharedBook,
	(*client).abandonUpload, (*client).readSharedBook,
	(*client).saveOwnRecord, (*client).saveOwnRecord, (*client).saveSharedRecord, (*client).saveSharedRecord,
	(*client).reserveIDs, (*client).reserveIDs, (*client).reserveIDs,
}

func (c *client) write(storming context.Context) {
	for storming.Err() == nil {
		chores[c.random.IntN(len(chores))](c)
	}
}

func (c *client) reserveIDs() {
	count := 1 + c.random.IntN(3)
	got := c.send("ids", request{method: http.MethodPut, path: fmt.Sprintf("/ID/%s?n=%d", idPrefix, count)}, http.StatusOK)
	for id := range strings.SplitSeq(got.body, "\n") {
		number, _ := strconv.ParseInt(strings.TrimPrefix(id, idPrefix), 10, 64)
		c.ledger.enter(idPrefix, entry{span: got.span, place: number})
	}
}

func person(id, name string) []byte {
	return fmt.Appendf(nil, `@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bdo: <http://purl.bdrc.io/ontology/core/> .
		@prefix bda: <http://purl.bdrc.io/admindata/> . @prefix adm: <http://purl.bdrc.io/ontology/admin/> .
		@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
		bdr:%[1]s a bdo:Person ; skos:prefLabel %[2]q@en ; bdo:personGender bdr:GenderFemale ; bdo:personName bdr:NM%[1]s .
		bdr:NM%[1]s a bdo:PersonPrimaryName ; rdfs:label %[2]q@en .
		bda:%[1]s a adm:AdminData ; adm:adminAbout bdr:%[1]s ; adm:status bda:StatusReleased ; adm:metadataLegal bda:LD_BDRC_CC0 .`,
		strings.TrimPrefix(id, "bdr:"), name)
}

// save makes the record if there is no revision to go over.
func (c *client) save(id, over string, statuses ...int) (revision string) {
	mark := c.mark()
	q := request{method: http.MethodPost, path: "/" + id + "/focusgraph", body: person(id, mark)}
	q.header = map[string]string{"Content-Type": "text/turtle", "X-Change-Message": mark, "If-Match": over}
	if over == "" {
		q.method = http.MethodPut
	}
	got := c.send("record", q, statuses...)
	if revision = got.header.Get("ETag"); got.status != http.StatusPreconditionFailed {
		c.ledger.enter(id, entry{span: got.span, mark: strings.Trim(revision, `"`) + " " + mark})
	}
	return revision
}

func (c *client) saveOwnRecord() {
	c.record = c.save("bdr:P9"+c.name[1:], c.record, http.StatusOK, http.StatusCreated)
}

func (c *client) saveSharedRecord() {
	current := c.expect(get("/"+sharedRecord+"/focusgraph"), http.StatusOK)
	c.save(sharedRecord, current.header.Get("ETag"), http.StatusOK, http.StatusPreconditionFailed)
}

func prepareSharedWorks(r *run) {
	c, ended := &client{run: r, name: "first", random: newRandom(clients + 1)}, make(chan struct{})
	go func() {
		defer close(ended)
		c.save(sharedRecord, "", http.StatusCreated)
		mark := c.mark()
		upload := c.submit(sharedBook, mark)
		c.accept(upload, sharedBook.user)
		c.follow(upload, sharedBook, mark)
	}()
	<-ended
}

func idOf(name string) string { return uuid.NewSHA1(uuid.Nil, []byte(name)).String() }

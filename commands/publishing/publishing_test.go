package publishing_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"testing"

	"pressmark/commands/intake/intaketest"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/library"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/testkit/epubtest"
)

func book(text string) []byte {
	return epubtest.Ordinary{Spine: []epubtest.Item{{Title: "One", Body: "<p>" + text + "</p>"}}}.Bytes()
}

func coauthored(publisher string) []byte {
	return epubtest.CNX{Publisher: publisher, Metadata: epubtest.Metadata{Authors: []string{"ada"}}, Contents: []epubtest.Node{epubtest.Page("", "One", "<p>1</p>")}}.Bytes()
}

// given submits an upload, and makes Then ignore what that appended.
func (p *press) given(user string, epub []byte) int64 {
	id, err := p.submit(user, epub)
	require.NoError(p.t, err)
	p.Given(rights.Stream)
	return id
}

func (p *press) moderate(id int64, approve bool) error {
	return publishing.Moderate{Caller: moderator, Publication: id, Approve: approve}.Run(p.t.Context(), p.service)
}

func TestAVettedPublisherGoesStraightToTheArchive(t *testing.T) {
	p := newPress(t)
	id, err := p.submit("bo", book("text"))
	require.NoError(t, err)
	p.Then("publication-1 Submitted by bo", "rights WorksClaimed by bo", "publication-1 Cleared by bo",
		"archive VersionsCommitted by bo", "publication-1 Completed by bo")

	require.NoError(t, p.service.Advance(t.Context(), id))
	p.Then()
}

func TestSubmitRefuses(t *testing.T) {
	p := newPress(t)
	_, err := p.submit("", book("text"))
	assert.Equal(t, fault.Forbidden, fault.KindOf(err), "an anonymous caller")
	_, err = p.submit("ada", coauthored("bo"))
	assert.Equal(t, fault.Forbidden, fault.KindOf(err), "a package that names another publisher")
	_, err = p.submit("ada", []byte("no book"))
	assert.Equal(t, fault.Invalid, fault.KindOf(err))
	p.Then()
}

func TestANewcomerWaitsForAModerator(t *testing.T) {
	p := newPress(t)
	id, err := p.submit("ada", book("text"))
	require.NoError(t, err)
	p.Then("publication-1 Submitted by ada", "rights WorksClaimed by ada", "publication-1 HeldForModeration by ada")

	err = publishing.Moderate{Caller: access.Caller{User: "ada"}, Publication: id, Approve: true}.Run(t.Context(), p.service)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	assert.Equal(t, fault.NotFound, fault.KindOf(p.moderate(id+1, true)))
	p.Then()

	require.NoError(t, p.moderate(id, true))
	p.Then("publication-1 Approved by mo", "account-ada Judged by mo", "publication-1 Cleared by mo",
		"archive VersionsCommitted by mo", "publication-1 Completed by mo")
	require.NoError(t, p.moderate(id, true))
	assert.Equal(t, fault.Conflict, fault.KindOf(p.moderate(id, false)))
	p.Then()
}

func TestARejectionJudgesThePublisherOnce(t *testing.T) {
	p := newPress(t)
	id := p.given("ada", book("text"))
	require.NoError(t, p.moderate(id, false))
	events := p.Then("publication-1 Rejected by mo", "account-ada Judged by mo")
	assert.Equal(t, account.Judged{Publication: id}, events[1])

	p.Given(account.Stream("ada"), account.Judged{Vetted: true})
	require.NoError(t, p.service.Advance(t.Context(), id))
	p.Then()
}

func TestApprovingTheLastUploadOfABookSupersedesItsDrafts(t *testing.T) {
	p := newPress(t)
	p.given("ada", book("first"))
	p.given("ada", book("second"))
	last := p.given("ada", book("third"))
	require.NoError(t, p.moderate(last, true))
	p.Then("publication-3 Approved by mo", "account-ada Judged by mo", "publication-3 Cleared by mo",
		"archive VersionsCommitted by mo", "publication-3 Completed by mo", "publication-1 Superseded by mo", "publication-2 Superseded by mo")
}

func TestUploadsThatAreOnTheirWayKeepTheirOrder(t *testing.T) {
	p := newPress(t)
	first, second := p.given("ada", book("first")), p.given("ada", book("second"))
	p.Given(publication.Stream(first), publication.Approved{Alone: true})
	p.Given(publication.Stream(second), publication.Approved{Alone: true})
	require.NoError(t, p.service.Advance(t.Context(), second))
	p.Then("publication-2 Cleared", "publication-1 Cleared", "archive VersionsCommitted", "publication-1 Completed",
		"archive VersionsCommitted", "publication-2 Completed")
}

func TestAnUploadThatWasOvertakenAfterItWasClearedIsNotCommitted(t *testing.T) {
	p := newPress(t)
	old, newer := p.given("ada", book("first")), p.given("ada", book("second"))
	release, err := blob.PutJSON(t.Context(), p.Blobs, archive.Release{})
	require.NoError(t, err)
	p.Given(publication.Stream(old), publication.Cleared{})
	p.Given(archive.Stream, archive.VersionsCommitted{Publication: newer, Release: release})
	require.NoError(t, p.service.Advance(t.Context(), old))
	p.Then("publication-1 Superseded")
}

func TestALongBacklogIsLeftToAJob(t *testing.T) {
	p := newPress(t)
	for i := range 21 {
		p.given("ada", epubtest.Ordinary{Identifier: fmt.Sprint(i), Spine: []epubtest.Item{{Title: "One", Body: "<p>1</p>"}}}.Bytes())
	}
	require.NoError(t, publishing.Trust{Caller: moderator, User: "ada", Trusted: true}.Run(t.Context(), p.service))
	p.Then("account-ada Judged by mo")
}

func TestOnlyItsPublisherCancelsAnUpload(t *testing.T) {
	p := newPress(t)
	id := p.given("ada", book("text"))
	assert.Equal(t, fault.Forbidden, fault.KindOf(publishing.Cancel{Caller: moderator, Publication: id}.Run(t.Context(), p.service)))
	require.NoError(t, publishing.Cancel{Caller: access.Caller{User: "ada"}, Publication: id}.Run(t.Context(), p.service))
	p.Then("publication-1 Cancelled by ada", "publication-1 Redacted by ada")
}

func TestAnOlderUploadThatStillWaitsHoldsNoNewerOneUp(t *testing.T) {
	p := newPress(t)
	cnx := epubtest.CNX{Publisher: "bo", Metadata: epubtest.Metadata{ID: uuid.NewString(), Authors: []string{"ada"}}, Contents: []epubtest.Node{epubtest.Page("", "One", "<p>1</p>")}}
	p.given("bo", cnx.Bytes())
	cnx.Authors = nil
	newer := p.given("bo", cnx.Bytes())
	p.Given(publication.Stream(newer), publication.Cleared{})
	require.NoError(t, p.service.Advance(t.Context(), newer))
	p.Then("archive VersionsCommitted", "publication-2 Completed", "publication-1 Superseded")
}

func TestAdvanceResumesAfterACrash(t *testing.T) {
	p := newPress(t)
	id := p.given("ada", book("text"))
	release, err := blob.PutJSON(t.Context(), p.Blobs, archive.Release{})
	require.NoError(t, err)
	p.Given(publication.Stream(id), publication.Approved{}, publication.Cleared{})
	p.Given(archive.Stream, archive.VersionsCommitted{Publication: id, Release: release})
	require.NoError(t, p.service.Advance(t.Context(), id))
	events := p.Then("account-ada Judged", "publication-1 Completed")
	assert.Equal(t, publication.Completed{Release: release}, events[1])
}

func TestWhatChangedWhileAnUploadWaitedFailsIt(t *testing.T) {
	for name, change := range map[string]func(p *press, book uuid.UUID){
		"a permission": func(p *press, book uuid.UUID) {
			p.Given(rights.Stream, rights.PermissionsRevoked{Work: book, Users: []string{"ada"}})
		},
		"a takedown": func(p *press, book uuid.UUID) { p.Given(archive.Stream, archive.WorksWithdrawn{Work: book}) },
	} {
		p := newPress(t)
		id := p.given("ada", book("text"))
		change(p, intaketest.Book(p.submission(id)).UUID)
		require.NoError(t, p.moderate(id, true))
		assert.Equal(t, publication.Refused, p.publications()[0].State, name)
		release, _ := p.Release(t.Context(), id)
		assert.Empty(t, release, name)
	}
}

func TestEveryoneCreditedMustAccept(t *testing.T) {
	p := newPress(t)
	id, err := p.submit("bo", coauthored("bo"))
	require.NoError(t, err)
	p.Then("publication-1 Submitted by bo", "rights WorksClaimed by bo", "publication-1 HeldForAcceptance by bo")
	ada, bo, works := access.Caller{User: "ada"}, access.Caller{User: "bo"}, p.submission(id).Works

	all := map[rights.Request]bool{}
	for _, request := range rights.Requests(works...) {
		all[request] = true
	}
	require.NoError(t, publishing.Answer{Caller: bo, Publication: id, Accepted: all}.Run(t.Context(), p.service))
	p.Then("rights RequestsAnswered by bo") // ada's requests are not his to answer
	assert.Equal(t, fault.NotFound, fault.KindOf(publishing.Answer{Caller: moderator, Publication: id, Accepted: all}.Run(t.Context(), p.service)))

	answer := func(caller access.Caller, topic rights.Topic, document string) error {
		documents := []publishing.DocumentAnswer{{ID: document, Accepted: new(true)}}
		return publishing.AnswerDocuments{Caller: caller, Publication: id, User: "ada", Topic: topic, Documents: documents}.Run(t.Context(), p.service)
	}
	theBook := works[1].UUID.String()
	assert.Equal(t, fault.Forbidden, fault.KindOf(answer(bo, rights.License, theBook)))
	assert.Equal(t, fault.Invalid, fault.KindOf(answer(ada, rights.License, uuid.NewString())))
	require.NoError(t, answer(ada, rights.License, theBook))
	p.Then("rights RequestsAnswered by ada")
	require.NoError(t, answer(ada, rights.Roles, theBook))
	p.Then("rights RequestsAnswered by ada", "publication-1 Cleared by ada", "archive VersionsCommitted by ada", "publication-1 Completed by ada")

	assert.Equal(t, fault.Conflict, fault.KindOf(publishing.Answer{Caller: ada, Publication: id, Accepted: all}.Run(t.Context(), p.service)))
}

// nextIDs is a library that numbers every book 7, and its read model.
type nextIDs struct{ halted bool }

func (n nextIDs) Await(_ context.Context, _ eventlog.Position, models ...string) error {
	if n.halted && slices.Contains(models, library.Model) {
		return fault.New(fault.Unavailable, "halted")
	}
	return nil
}

func (nextIDs) CommitIDs(_ context.Context, release archive.Release) (*archive.LibraryIDs, error) {
	return &archive.LibraryIDs{Items: map[uuid.UUID]int64{release.Mapping[1].UUID: 7}}, nil
}

func (nextIDs) ExportID(context.Context, archive.ExportFinished) (int64, error) { return 0, nil }

func TestACommitRecordsLibraryIDsUnlessThatModelHasHalted(t *testing.T) {
	for _, halted := range []bool{false, true} {
		p := newPress(t)
		p.Models, p.service.Library = nextIDs{halted}, nextIDs{}
		id := p.given("bo", book("text"))
		require.Equal(t, publication.Done, p.publications()[0].State)
		committed, _ := p.Events(archive.Stream)[0].(archive.VersionsCommitted)
		if halted {
			assert.Nil(t, committed.Library)
		} else {
			assert.Equal(t, map[uuid.UUID]int64{intaketest.Book(p.submission(id)).UUID: 7}, committed.Library.Items)
		}
	}
}

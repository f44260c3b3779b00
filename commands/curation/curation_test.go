package curation_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"context"
	"testing"

	"pressmark/commands/curation"
	"pressmark/commands/internal/commandtest"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/site"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var (
	admin     = access.Caller{User: "root", Groups: []access.Group{access.Administrators}}
	moderator = access.Caller{User: "mo", Groups: []access.Group{access.Moderators}}
	reader    = access.Caller{User: "ada"}
	book      = ident.Ident{UUID: uuid.New(), Version: ident.Version{Major: 1, Minor: 1}}
)

// oneBook is an archive of one book, whose state is folded from the log.
type oneBook struct {
	*commandtest.Fixture
	level access.Level
}

func given(t *testing.T, level access.Level) (*commandtest.Fixture, *curation.Service) {
	f := commandtest.New(t)
	return f, &curation.Service{Store: f.Store, DB: f.DB, Archive: oneBook{f, level}}
}

func (a oneBook) fold() (p archive.Progress, t archive.Takedown) {
	p, t = archive.Progress{Ident: book, State: archive.Current}, archive.Takedown{Work: book.UUID, Kind: content.Book}
	for _, e := range a.Events(archive.Stream) {
		switch e := e.(type) {
		case archive.BakeRequested:
			p.State, p.Edition = archive.Queued, p.Edition+1
		case archive.BakeStarted:
			p.State = archive.Processing
		case archive.WorksWithdrawn:
			t.Withdrawn, t.Reason = true, e.Reason
		case archive.WorksRestored:
			t.Withdrawn = false
		case archive.WorksPurged:
			p.Purged, t.Purged = true, true
		}
	}
	return p, t
}

func (a oneBook) Published(_ context.Context, id ident.Ident) (content.Published, access.Standing, error) {
	if _, t := a.fold(); id.UUID == book.UUID {
		return content.Published{Work: content.Work{Kind: content.Book}}, access.Standing{Level: a.level, Withdrawn: t.Withdrawn}, nil
	}
	return content.Published{}, access.Standing{}, fault.New(fault.NotFound, "no such work")
}

func (a oneBook) Progress(context.Context, ident.Ident) (archive.Progress, error) {
	p, _ := a.fold()
	return p, nil
}

func (a oneBook) Styled(context.Context, string) ([]archive.Progress, error) {
	p, _ := a.fold()
	return []archive.Progress{p}, nil
}

func (a oneBook) ToWithdraw(context.Context, uuid.UUID) (archive.Takedown, error) {
	_, t := a.fold()
	return t, nil
}

func (a oneBook) ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error) {
	return a.ToWithdraw(ctx, id)
}

func TestATakedownCanBeUndoneUntilItPurges(t *testing.T) {
	f, s := given(t, access.Open)
	withdraw, restore := curation.Withdraw{Caller: moderator, Work: book.UUID, Reason: " spam "}, curation.Restore{Caller: moderator, Work: book.UUID}
	_, err := curation.Withdraw{Caller: reader, Work: book.UUID, Reason: "spam"}.Run(t.Context(), s)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	_, err = curation.Withdraw{Caller: moderator, Work: book.UUID, Reason: " "}.Run(t.Context(), s)
	assert.Equal(t, fault.Invalid, fault.KindOf(err))

	for range 2 {
		done, err := withdraw.Run(t.Context(), s)
		require.NoError(t, err)
		assert.Equal(t, curation.Takedown{ID: book.UUID, Withdrawn: true, Pages: []uuid.UUID{}, Rebaking: []ident.Ident{}}, done)
	}
	events := f.Then("archive WorksWithdrawn by mo")
	assert.Equal(t, archive.WorksWithdrawn{Work: book.UUID, Works: []uuid.UUID{book.UUID}, Reason: "spam"}, events[0])
	_, err = restore.Run(t.Context(), s)
	require.NoError(t, err)
	f.Then("archive WorksRestored by mo")

	withdraw.Purge = true
	_, err = withdraw.Run(t.Context(), s)
	require.NoError(t, err)
	_, err = restore.Run(t.Context(), s)
	assert.Equal(t, fault.Conflict, fault.KindOf(err))
	f.Then("archive WorksWithdrawn by mo", "archive WorksPurged by mo")
}

func TestRebakeNeedsTheRightToRead(t *testing.T) {
	f, s := given(t, access.Restricted)
	patron := access.Caller{User: "pat", Groups: []access.Group{access.Patrons}}
	assert.Equal(t, fault.Forbidden, fault.KindOf(curation.Rebake{Caller: reader, Version: book.String()}.Run(t.Context(), s)))
	assert.Equal(t, fault.Invalid, fault.KindOf(curation.Rebake{Caller: patron, Version: book.UUID.String()}.Run(t.Context(), s)))
	for range 2 {
		require.NoError(t, curation.Rebake{Caller: patron, Version: book.String()}.Run(t.Context(), s))
	}
	f.Then("archive BakeRequested by pat")
}

func TestABakeThatWasOvertakenIsDropped(t *testing.T) {
	f, s := given(t, access.Open)
	f.Given(archive.Stream, archive.BakeRequested{Books: []ident.Ident{book}})
	began, err := s.StartBake(t.Context(), book)
	require.NoError(t, err)
	page := blob.Sum([]byte("a baked page"))
	require.NoError(t, s.Finish(t.Context(), began, archive.BookBaked{Book: book}, page))
	f.Then("archive BakeStarted", "archive BookBaked")

	f.Given(archive.Stream, archive.BakeRequested{Books: []ident.Ident{book}})
	require.NoError(t, s.Finish(t.Context(), began, archive.BookBaked{Book: book}, page))
	assert.Equal(t, []event.Event{erasure.BlobsAbandoned{Blobs: []blob.Hash{page}}}, f.Then("erasure BlobsAbandoned"))
}

func TestSaveRecipe(t *testing.T) {
	f, s := given(t, access.Open)
	save := curation.SaveRecipe{Caller: admin, Name: "plain", Source: []byte(`p { class: "text"; }`)}
	for range 2 {
		_, err := save.Run(t.Context(), s)
		require.NoError(t, err)
	}
	f.Then("recipe-plain Registered by root")

	save.Rebake = true
	saved, err := save.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []ident.Ident{book}, saved.Rebaking)
	f.Then("archive BakeRequested by root")

	_, err = curation.SaveRecipe{Caller: admin, Name: "plain", Source: []byte("p:nonsense( {")}.Run(t.Context(), s)
	assert.Equal(t, fault.Invalid, fault.KindOf(err))
	_, err = curation.SaveRecipe{Caller: moderator, Name: "other", Source: save.Source}.Run(t.Context(), s)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	f.Then()
}

func TestOnlyOpenBooksAreFeatured(t *testing.T) {
	f, s := given(t, access.Open)
	list, err := curation.FeatureBooks{Caller: admin, Books: []site.Feature{{Book: book.UUID}}}.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []site.Feature{{Book: book.UUID, Type: site.CNXFeatured}}, list)
	f.Then("site BooksFeatured by root")

	f.Given(archive.Stream, archive.WorksWithdrawn{Work: book.UUID})
	_, err = curation.FeatureBooks{Caller: admin, Books: list}.Run(t.Context(), s)
	assert.ErrorContains(t, err, "featured[0]")
	_, err = curation.PostMessages{Caller: admin, Messages: []site.Message{{Message: "Hello"}, {}}}.Run(t.Context(), s)
	assert.ErrorContains(t, err, "messages[1]")
	_, err = curation.PostMessages{Caller: moderator}.Run(t.Context(), s)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	f.Then()
}

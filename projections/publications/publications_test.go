package publications_test

import (
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/pgtest"
	pt "pressmark/projections/internal/projectiontest"
	"pressmark/projections/publications"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var book = content.Work{
	Kind: content.Book, UUID: uuid.UUID{1}, Metadata: content.Metadata{Title: "Owls"},
	Resources: []content.Resource{{SHA1: "own"}, {SHA1: "borrowed", Borrowed: true}},
}

func submit(f *pt.Fixture, id int64, then ...event.Event) {
	submission := publication.Submission{Works: []content.Work{book}, Access: access.Restricted, Publisher: content.Person{User: "ada"}}
	f.Given(publication.Stream(id), publication.Submitted{ID: id, Publisher: "ada", Submission: f.Manifest(submission)})
	f.Given(publication.Stream(id), then...)
}

func ids(found []publications.Publication, err error) (ids []int64) {
	for _, p := range pt.Must(found, err) {
		ids = append(ids, p.ID)
	}
	return ids
}

func TestAPublicationHoldsItsWorksAndFilesWhilePending(t *testing.T) {
	f, ctx := pt.New(t, publications.Model), t.Context()
	r := publications.Reader{DB: f.DB}
	submit(f, 1, publication.HeldForModeration{})
	submit(f, 2, publication.HeldForAcceptance{})
	require.Equal(t, publication.AwaitingAcceptance, pt.Must(r.Get(ctx, 2)).State)
	require.Equal(t, []int64{1}, ids(r.ToModerate(ctx)))
	require.Equal(t, []int64{2, 1}, ids(r.Holding(ctx, book.UUID)))
	require.Equal(t, []int64{1}, pt.Must(r.Earlier(ctx, 2)))
	require.True(t, pt.Must(r.Contested(ctx, 1)))
	require.Len(t, pt.Must(r.Files(ctx, "own")), 2)
	require.Empty(t, pt.Must(r.Files(ctx, "borrowed")))

	f.Given(publication.Stream(1), publication.Approved{}, publication.Cleared{})
	require.Empty(t, ids(r.ToModerate(ctx)))
	require.True(t, pt.Must(r.Get(ctx, 1)).Standing().Pending)

	f.Given(publication.Stream(1), publication.Completed{Release: f.Manifest(archive.Release{})})
	require.Equal(t, access.Standing{Level: access.Restricted, People: []string{"ada"}}, pt.Must(r.Get(ctx, 1)).Standing())
	require.False(t, pt.Must(r.Contested(ctx, 2)))
	require.Equal(t, []int64{2}, pt.Must(r.Involving(ctx, "ada")))
	require.Len(t, pt.Must(r.Files(ctx, "own")), 1)
}

func TestARefusedPublicationKeepsItsReason(t *testing.T) {
	f, ctx := pt.New(t, publications.Model), t.Context()
	r, problems := publications.Reader{DB: f.DB}, []publication.Problem{{Code: 9, Message: "No licence."}}
	submit(f, 1, publication.Failed{Problems: problems})
	submit(f, 2, publication.HeldForModeration{}, publication.Rejected{Reason: "Spam."})

	failed, rejected := pt.Must(r.Get(ctx, 1)), pt.Must(r.Get(ctx, 2))
	require.Equal(t, []any{publication.Refused, "Owls", problems}, []any{failed.State, failed.Title, failed.Problems})
	require.Equal(t, []any{publication.TurnedDown, "Spam."}, []any{rejected.State, rejected.Reason})
	require.Empty(t, ids(r.Holding(ctx, book.UUID)))
	require.Equal(t, []int64{2, 1}, ids(r.Of(ctx, "ada", 0, 10)))
	require.Empty(t, ids(r.Of(ctx, "bob", 0, 10)))
	require.EqualValues(t, 2, pt.Must(r.LastID(ctx)))
	_, err := r.Get(ctx, 3)
	require.True(t, fault.Is(err, fault.NotFound), err)
}

func TestACommitOvertakesOlderUploadsAndAllCorrections(t *testing.T) {
	f, ctx := pt.New(t, publications.Model), t.Context()
	r := publications.Reader{DB: f.DB}
	correct := func(id int64) {
		f.Given(publication.Stream(id), publication.Submitted{ID: id, Submission: f.Manifest(publication.Submission{Works: []content.Work{book}, Correction: true})})
	}
	submit(f, 1, publication.HeldForModeration{})
	submit(f, 2, publication.Scheduled{At: pt.Noon}, publication.HeldForRelease{})
	submit(f, 3, publication.HeldForModeration{})
	correct(4)
	correct(5)
	newer := pt.Must(r.Situation(ctx, 1)).Newer
	require.Len(t, newer, 2)
	require.True(t, newer[0].State == publication.AwaitingRelease && newer[0].ReleaseAt.Equal(pt.Noon), newer)
	require.Equal(t, []int64{3}, ids(r.Releasable(ctx, "ada")))
	require.Empty(t, pt.Must(r.Due(ctx, pt.Noon.Add(-time.Second))))
	require.Equal(t, []int64{2}, pt.Must(r.Due(ctx, pt.Noon)))

	f.Given(archive.Stream, archive.VersionsCommitted{Publication: 5})
	require.Equal(t, []int64{4}, pt.Must(r.Overtaken(ctx, 5)))
	f.Given(archive.Stream, archive.VersionsCommitted{Publication: 2})
	require.Equal(t, []int64{1, 4, 5}, pt.Must(r.Overtaken(ctx, 2)))
	require.Equal(t, map[uuid.UUID]int64{book.UUID: 2}, pt.Must(r.Situation(ctx, 1)).Overtaken)
	require.Empty(t, pt.Must(r.Situation(ctx, 3)).Overtaken)
}

func TestAnUploadThatWasSentBackIsKeptUntilItsPublisherIsErased(t *testing.T) {
	f, ctx := pt.New(t, publications.Model), t.Context()
	r := publications.Reader{DB: f.DB}
	submit(f, 1, publication.HeldForModeration{}, publication.ChangesRequested{Reason: "More owls."})
	submit(f, 2, publication.HeldForModeration{})
	require.Equal(t, "More owls.", pt.Must(r.SentBack(ctx, 2)).Reason)
	require.Len(t, pt.Must(r.Files(ctx, "own")), 2)
	require.Equal(t, []int64{2}, ids(r.Holding(ctx, book.UUID)))
	require.Equal(t, []int64{2}, pt.Must(r.Involving(ctx, "ada")))

	f.Given(account.Stream("ada"), account.Erased{})
	require.Equal(t, []int64{1, 2}, pt.Must(r.Stranded(ctx)))
	f.Given(publication.Stream(1), publication.Redacted{})
	require.Equal(t, publication.ErasedTitle, pt.Must(r.Get(ctx, 1)).Title)
	require.Zero(t, pt.Must(r.SentBack(ctx, 2)).ID)
	require.Equal(t, []int64{2}, pt.Must(r.Involving(ctx, "ada")))
}

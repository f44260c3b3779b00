package publishing_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"bytes"
	"context"
	"io"
	"maps"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/semaphore"

	"pressmark/commands/accounts"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/internal/commandtest"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// press answers the service's lookups by folding the log, as the read models do.
type press struct {
	*commandtest.Fixture
	t       *testing.T
	service *publishing.Service
}

var moderator = access.Caller{User: "mo", Groups: []access.Group{access.Moderators}}

// newPress has the users ada and bo, of whom only bo is vetted.
func newPress(t *testing.T) *press {
	p := &press{Fixture: commandtest.New(t), t: t}
	users := &accounts.Service{Store: p.Store, DB: p.DB}
	p.service = &publishing.Service{
		Store: p.Store, DB: p.DB, Accounts: users, Archive: p, Rights: p, Publications: p, Backlog: p, Recipes: p, Files: p, Readers: semaphore.NewWeighted(1),
	}
	for _, name := range []string{"ada", "bo"} {
		_, err := accounts.AddUser{Caller: access.Caller{Key: 1, Groups: access.Groups()}, UserChange: accounts.UserChange{Username: name}}.Run(t.Context(), users)
		require.NoError(t, err)
	}
	p.Given(account.Stream("bo"), account.Judged{Vetted: true})
	return p
}

func (p *press) submit(user string, epub []byte) (int64, error) {
	file := intake.Part{Name: "book.epub", Content: io.NewSectionReader(bytes.NewReader(epub), 0, int64(len(epub)))}
	return publishing.Submit{Caller: access.Caller{User: user}, Files: []intake.Part{file}}.Run(p.t.Context(), p.service)
}

func manifest[T any](p *press, hash blob.Hash) T {
	value, err := blob.JSON[T](p.t.Context(), p.Blobs, hash)
	require.NoError(p.t, err)
	return value
}

func (p *press) publications() (all []publication.Publication) {
	for {
		var next publication.Publication
		for _, e := range p.Events(publication.Stream(int64(len(all) + 1))) {
			next = publication.Evolve(next, e)
		}
		if next.ID == 0 {
			return all
		}
		all = append(all, next)
	}
}

func (p *press) submission(id int64) publication.Submission {
	return manifest[publication.Submission](p, p.publications()[id-1].Submission)
}

func (p *press) pending(match func(int64) bool) (ids []int64, _ error) {
	for _, one := range p.publications() {
		if !one.State.Final() && match(one.ID) {
			ids = append(ids, one.ID)
		}
	}
	return ids, nil
}

func (p *press) LastID(context.Context) (int64, error) { return int64(len(p.publications())), nil }

func (p *press) Earlier(_ context.Context, id int64) ([]int64, error) {
	return p.pending(func(other int64) bool {
		return other < id && overlap(p.submission(other).UUIDs(), p.submission(id).UUIDs())
	})
}

func (p *press) Involving(_ context.Context, users ...string) ([]int64, error) {
	return p.pending(func(id int64) bool { return overlap(p.submission(id).People(), users) })
}

func (p *press) Situation(ctx context.Context, id int64) (publication.Situation, error) {
	situation := publication.Situation{Overtaken: map[uuid.UUID]int64{}}
	for _, newer := range p.publications()[id:] {
		release, _ := p.Release(ctx, newer.ID)
		for _, work := range p.submission(newer.ID).UUIDs() {
			if release != "" {
				situation.Overtaken[work] = newer.ID
			}
		}
		if !newer.State.Final() && overlap(p.submission(newer.ID).UUIDs(), p.submission(id).UUIDs()) {
			situation.Newer = append(situation.Newer, newer)
		}
	}
	return situation, nil
}

func (p *press) Overtaken(ctx context.Context, by int64) ([]int64, error) { return p.Earlier(ctx, by) }

func (p *press) Previous(context.Context, []uuid.UUID) (int64, error) { return 0, nil }

func overlap[T comparable](a, b []T) bool {
	return slices.ContainsFunc(a, func(x T) bool { return slices.Contains(b, x) })
}

func (p *press) Register(context.Context, ...uuid.UUID) (rights.Register, error) {
	register := rights.Register{}
	answer := func(a rights.Answer) { // the first for a request counts
		work := register[a.Work]
		work.Answers = slices.Insert(work.Answers, 0, a)
		register[a.Work] = work
	}
	for _, e := range p.Events(rights.Stream) {
		switch e := e.(type) {
		case rights.WorksClaimed:
			s := p.submission(e.Publication)
			for _, id := range s.UUIDs() {
				if _, known := register[id]; !known {
					register[id] = rights.Work{UUID: id, Publishers: []string{s.Publisher.User}}
				}
			}
			for _, request := range rights.Requests(s.Works...) {
				if s.Ordinary && request.User == s.Publisher.User {
					answer(rights.Answer{Request: request, Accepted: new(true)})
				}
			}
		case rights.RequestsAnswered:
			for _, a := range e.Answers {
				answer(a)
			}
		case rights.PermissionsRevoked:
			register[e.Work] = rights.Work{UUID: e.Work}
		}
	}
	return register, nil
}

func (p *press) Claimed(_ context.Context, id int64) (bool, error) {
	return slices.ContainsFunc(p.Events(rights.Stream), func(e event.Event) bool {
		claimed, _ := e.(rights.WorksClaimed)
		return claimed.Publication == id
	}), nil
}

func (p *press) Identified(_ context.Context, identifier string) (books []uuid.UUID, _ error) {
	for _, one := range p.publications() {
		if book := intaketest.Book(p.submission(one.ID)); book.Source == identifier {
			books = append(books, book.UUID)
		}
	}
	return books, nil
}

func (p *press) Release(_ context.Context, id int64) (blob.Hash, error) {
	for _, e := range p.Events(archive.Stream) {
		if committed, _ := e.(archive.VersionsCommitted); committed.Publication == id {
			return committed.Release, nil
		}
	}
	return "", nil
}

func (p *press) Heads(_ context.Context, works []uuid.UUID) (map[uuid.UUID]archive.Head, error) {
	heads := map[uuid.UUID]archive.Head{}
	for _, e := range p.Events(archive.Stream) {
		switch e := e.(type) {
		case archive.VersionsCommitted:
			for _, version := range manifest[archive.Release](p, e.Release).Versions {
				heads[version.UUID] = archive.Head{Published: version}
			}
		case archive.WorksWithdrawn:
			heads[e.Work] = archive.Head{Published: heads[e.Work].Published, Withdrawn: true}
		}
	}
	maps.DeleteFunc(heads, func(id uuid.UUID, _ archive.Head) bool { return !slices.Contains(works, id) })
	return heads, nil
}

func (p *press) Index(ctx context.Context, works []uuid.UUID) (archive.Index, error) {
	heads, err := p.Heads(ctx, works)
	return archive.Index{Heads: heads}, err
}

func (p *press) Published(context.Context, ident.Ident) (content.Published, access.Standing, error) {
	return content.Published{}, access.Standing{}, fault.New(fault.NotFound, "no test here points to a published work")
}

func (p *press) Recipe(context.Context, string) ([]byte, bool, error) { return nil, false, nil }

func (p *press) File(context.Context, string) (content.Sighting, error) {
	return content.Sighting{}, nil
}

func (*press) LastUnpublished(context.Context, uuid.UUID, string, time.Time) (int64, error) {
	return 0, nil
}

func (*press) LegacyOwners(context.Context, []archive.LegacyID) (map[archive.LegacyID]uuid.UUID, error) {
	return nil, nil
}

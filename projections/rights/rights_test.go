package rights_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/testkit/pgtest"
	pt "pressmark/projections/internal/projectiontest"
	model "pressmark/projections/rights"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestTheFirstClaimGrantsPermission(t *testing.T) {
	f, ctx := pt.New(t, model.Model), t.Context()
	r, book, reserved := model.Reader{DB: f.DB}, pt.Version(content.Book, 1, "Owls").Work, uuid.UUID{2}
	book.Source, book.Metadata.Credits = "urn:owls", map[content.Role][]content.Person{content.Author: {{User: "ada"}}}
	claim := func(id int64, user string) rights.WorksClaimed {
		submission := publication.Submission{Works: []content.Work{book}, Publisher: content.Person{User: user}, Ordinary: true}
		return rights.WorksClaimed{Publication: id, Submission: f.Manifest(submission)}
	}
	work := func(id uuid.UUID) rights.Work { return pt.Must(r.Register(ctx, id))[id] }
	license, author := rights.Request{Work: book.UUID, User: "ada"}, rights.Request{Work: book.UUID, User: "ada", Role: content.Author}

	f.Given(rights.Stream, claim(1, "bob"))
	require.Equal(t, []rights.Answer{{Request: license}, {Request: author}}, work(book.UUID).Answers)
	require.True(t, pt.Must(r.Claimed(ctx, 1)))
	require.False(t, pt.Must(r.Claimed(ctx, 2)))
	require.Equal(t, []uuid.UUID{book.UUID}, pt.Must(r.Identified(ctx, "urn:owls")))

	f.Given(rights.Stream, claim(2, "ada"))
	require.Equal(t, []string{"bob"}, work(book.UUID).Publishers)
	require.Equal(t, []rights.Answer{{Request: license, Accepted: new(true)}, {Request: author, Accepted: new(true)}}, work(book.UUID).Answers,
		"uploading an ordinary EPUB accepts one's own requests")

	f.Given(rights.Stream,
		rights.RequestsAnswered{Answers: []rights.Answer{{Request: author, Accepted: new(true)}, {Request: author, Accepted: new(false)}}},
		rights.RequestsRemoved{Requests: []rights.Request{license}})
	require.Equal(t, []rights.Answer{{Request: author, Accepted: new(false)}}, work(book.UUID).Answers)

	f.Given(rights.Stream, rights.WorkReserved{Work: reserved}, rights.LicenseChosen{Work: reserved, URL: "cc-by"},
		rights.PermissionsGranted{Work: reserved, Users: []string{"cy", "bob", "ada"}}, rights.PermissionsRevoked{Work: reserved, Users: []string{"bob"}})
	require.Equal(t, rights.Work{UUID: reserved, LicenseURL: "cc-by", Publishers: []string{"ada", "cy"}}, work(reserved))
	require.Equal(t, []string{"bob"}, work(book.UUID).Publishers)
}

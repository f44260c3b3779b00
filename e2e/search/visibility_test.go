package search_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	versioning "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/testkit/projectortest"
	index "pressmark/projections/search"
	"pressmark/readapi/search"
)

func TestRestrictedWorksLeaveNoTrace(t *testing.T) {
	s := newSite(t)
	secret := s.page("secret", `<p>tide cipher</p>`, restricted, func(p *content.Published) {
		p.Metadata.Keywords, p.Metadata.Credits = []string{"hidden"}, map[content.Role][]content.Person{content.Author: {ann}}
	})
	book := s.book("secret book", secret)
	restricted(&book)
	s.publish(s.page("open", `<p>tide</p>`))
	queries := []string{"tide", "tide cipher", "type:page", "authorID:ann", "title:secret", "fulltext:cipher"}
	var before []string
	for _, query := range queries {
		before = append(before, s.get(address("/search", query), "").body)
	}
	s.publish(secret, book)
	for i, query := range queries {
		require.Equal(t, before[i], s.get(address("/search", query), "").body, query)
		require.Equal(t, before[i], s.get(address("/search", query), "bo").body, query)
	}
	secret.Version.Major, secret.Metadata.Credits = 2, nil // Ann stays among its people
	s.publish(secret)
	for key, want := range map[string][]string{"ann": {"secret"}, "sam": {"secret book", "secret"}, "patron": {"secret book", "secret"}} {
		got := s.get(address("/search", "cipher"), key)
		require.Equal(t, want, titles(decode[search.Reply](t, got)), key)
		require.Equal(t, "private, no-store", got.header.Get("Cache-Control"))
	}
	inBook := address("/search/"+book.Ident().String(), "cipher")
	require.Equal(t, http.StatusForbidden, s.get(inBook, "bo").status)
	require.Contains(t, s.get(inBook, "patron").body, `"total":1`)
	require.Equal(t, "private, no-store", s.get(inBook, "patron").header.Get("Cache-Control"))
}

func TestOnlyTheLatestServedVersionIsFound(t *testing.T) {
	s := newSite(t)
	first := s.page("page", `<p>walrus</p>`)
	old := s.book("book", first)
	s.publish(first, old)
	s.finds("walrus", "book", "page")

	second := first
	second.Version.Major, second.Body = 2, s.body(`<p>narwhal</p>`)
	next := s.book("book", second)
	next.UUID, next.Version.Minor = old.UUID, 2
	s.commit(versioning.Release{Versions: []content.Published{second, next}, ToBake: []ident.Ident{next.Ident()}})
	s.record(versioning.BakeFailed{Book: next.Ident(), Problem: "no recipe worked"})
	s.finds("walrus", "book")
	s.finds("narwhal", "page")

	s.record(versioning.BookBaked{Book: next.Ident()})
	s.record(versioning.BookBaked{Book: old.Ident()})
	s.finds("walrus")
	s.finds("narwhal", "book", "page")
	require.Equal(t, 1, s.inBook(old.Ident().String(), "walrus").Total)
	s.requireRebuildsTheSame()
	s.finds("narwhal", "book", "page")
}

func TestTakedown(t *testing.T) {
	s := newSite(t)
	libel, kept := s.page("Slander", `<p>shared libel</p>`), s.page("kept", `<p>shared words</p>`)
	twin := s.page("twin", `<p>shared words</p>`)
	book := s.book("book", libel, kept, twin)
	s.publish(libel, kept, twin, book)
	baked := s.body(`<p>1.1 shared libel</p>`)
	s.record(versioning.BookBaked{Book: book.Ident(), Bake: s.manifest(content.Bake{
		Contents: book.Contents[:1], Pages: []content.BakedPage{{Ident: libel.Ident(), Body: baked}},
	})})
	gone := []uuid.UUID{libel.UUID, twin.UUID}
	withdrawal := versioning.WorksWithdrawn{Work: libel.UUID, Works: gone, Unbaked: []ident.Ident{book.Ident()}}
	requireGone := func() {
		s.finds("libel")
		s.finds("slander")
		s.finds(`"shared words"`, "book", "kept")
		require.Zero(t, s.inBook(book.Ident().String(), "libel").Total)
		require.Equal(t, http.StatusGone, s.get(address("/search/"+book.Ident().String()+":"+libel.UUID.String(), "libel"), "").status)
	}
	s.finds("libel", "book", "Slander")
	s.record(withdrawal)
	requireGone()
	s.record(versioning.WorksRestored{Works: gone})
	s.finds("libel", "book", "Slander")

	s.record(withdrawal)
	s.record(versioning.WorksPurged{Works: gone})
	require.NoError(t, s.blobs.Purge(t.Context(), libel.Body))
	require.NoError(t, s.blobs.Purge(t.Context(), baked))
	requireGone()
	require.NotRegexp(t, "(?i)libel|slander", strings.Join(projectortest.Rows(t, s.DB, index.Name), "\n"))
	s.requireRebuildsTheSame()
	requireGone()
}

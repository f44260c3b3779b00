package archive

import (
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
)

func TestChangeAccess(t *testing.T) {
	open, restricted := access.Standing{Level: access.Open}, access.Standing{Level: access.Restricted}
	family, other := Family{{UUID: uuid.UUID{1}, Standing: open}, {UUID: uuid.UUID{2}, Standing: restricted}}, Named{uuid.UUID{3}, "Reader"}
	events, err := ChangeAccess(Exposure{Family: family}, access.Restricted)
	require.NoError(t, err)
	assert.Equal(t, []event.Event{AccessChanged{Work: uuid.UUID{1}, Works: []uuid.UUID{{1}}, Access: access.Restricted}}, events)

	events, err = ChangeAccess(Exposure{Family: family[:1], Whole: &other}, access.Open)
	require.NoError(t, err)
	assert.Empty(t, events, "it is open already")

	for _, x := range []Exposure{{Family: family, Whole: &other}, {Family: family, Obstacles: []Named{other}}} {
		_, err = ChangeAccess(x, access.Restricted)
		assert.ErrorContains(t, err, other.String())
	}
}

func TestANewPageTakesTheAccessAndTheColleaguesOfItsBook(t *testing.T) {
	added := page()
	work := book(added)
	head := Head{Published: content.Published{Work: work, Access: access.Restricted, Version: ident.Version{Major: 1, Minor: 1}}}
	index := Index{Heads: map[uuid.UUID]Head{work.UUID: head}, Publishers: map[uuid.UUID][]string{work.UUID: {"ada", "bo"}}}
	s := publication.Submission{Works: []content.Work{added, work}, Access: access.Open, Publisher: content.Person{User: "bo"}}
	require.NotEmpty(t, Conflicts(s, index.Heads), "it states that it is open")

	s.AccessUnstated = true
	require.Empty(t, Conflicts(s, index.Heads))
	version := Commit(s, index, time.Now()).Versions[0]
	assert.Equal(t, access.Restricted, version.Access)
	assert.Equal(t, []string{"ada", "bo"}, version.People())
}

func TestACreditedColleagueStaysAReader(t *testing.T) {
	bo := access.Standing{People: []string{"bo"}}
	family := Family{{UUID: uuid.UUID{1}, Standing: bo}, {UUID: uuid.UUID{2}, Standing: bo, Credited: []string{"bo"}}, {UUID: uuid.UUID{3}}}
	may := func(answer bool) func(uuid.UUID) bool { return func(uuid.UUID) bool { return answer } }
	assert.Equal(t, []event.Event{ColleagueAdded{Works: []uuid.UUID{{3}}, User: "bo"}}, family.FollowPermission("bo", may(true)))
	assert.Equal(t, []event.Event{ColleagueRemoved{Works: []uuid.UUID{{1}}, User: "bo"}}, family.FollowPermission("bo", may(false)))
}

func TestAnUploadAfterAWithdrawnVersionIsAlwaysNew(t *testing.T) {
	s, work := memoryArchive{}, page()
	work.Fingerprint = "same"
	s.commit("ada", work)
	require.Empty(t, s.commit("ada", work).Versions)
	s[work.UUID] = Head{Published: s[work.UUID].Published, Last: ident.Version{Major: 2}}
	assert.Equal(t, ident.Version{Major: 3}, s.commit("ada", work).Mapping[0].Version)
}

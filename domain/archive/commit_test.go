package archive

import (
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
)

// memoryArchive is an archive in memory: the head of each work.
type memoryArchive map[uuid.UUID]Head

func (s memoryArchive) commit(publisher string, works ...content.Work) Release {
	index := Index{Heads: s, LastLegacyID: map[content.Kind]int64{}}
	for _, head := range s {
		index.LastLegacyID[head.Kind] = max(index.LastLegacyID[head.Kind], head.LegacyID)
		if head.Kind == content.Book {
			index.Holders = append(index.Holders, head.Published)
		}
	}
	release := Commit(publication.Submission{Works: works, Access: access.Open, Publisher: content.Person{User: publisher}}, index, time.Now())
	for _, version := range release.Versions {
		s[version.UUID] = Head{Published: version}
	}
	return release
}

func (s memoryArchive) versions(book content.Work) (versions []string) {
	versions = append(versions, s[book.UUID].Version.String())
	for node := range content.Walk(s[book.UUID].Contents) {
		versions = append(versions, node.Version.String())
	}
	return versions
}

func page() content.Work { return content.Work{Kind: content.Page, UUID: uuid.New()} }

// book puts each page in a chapter of its own.
func book(pages ...content.Work) content.Work {
	b := content.Work{Kind: content.Book, UUID: uuid.New()}
	for _, p := range pages {
		b.Contents = append(b.Contents, content.Node{Kind: content.Chapter, Title: "Chapter", Contents: []content.Node{{Kind: content.Page, UUID: p.UUID}}})
	}
	return b
}

func TestVersionsCascade(t *testing.T) {
	s, first, second := memoryArchive{}, page(), page()
	b := book(first, second)
	s.commit("ada", first, second, b)
	require.Equal(t, []string{"1.1", "1.1", "1", "1.1", "1"}, s.versions(b))
	require.Equal(t, []int64{10000, 10001, 10000}, []int64{s[first.UUID].LegacyID, s[second.UUID].LegacyID, s[b.UUID].LegacyID})

	require.Len(t, s.commit("bo", second).Mapping, 1)
	require.Equal(t, []string{"1.2", "1.1", "1", "1.2", "2"}, s.versions(b), "only the enclosing chapter moves")
	require.Equal(t, "ada", s[b.UUID].Submitter.User, "a page's publisher gains nothing in the book")

	s.commit("ada", first, second)
	require.Equal(t, []string{"1.3", "1.2", "2", "1.3", "3"}, s.versions(b), "one bump for two pages")

	require.Len(t, s.commit("ada", first, second, b).Versions, 3, "a book that is published is not cascaded too")
	require.Equal(t, []string{"2.1", "2.1", "3", "2.1", "4"}, s.versions(b))
	require.EqualValues(t, 10000, s[b.UUID].LegacyID)
}

func TestUnchangedWorksKeepTheirVersions(t *testing.T) {
	s, p := memoryArchive{}, page()
	b := book(p)
	p.Fingerprint, b.Fingerprint = "text", "tree"
	first := s.commit("ada", p, b)
	require.Equal(t, Release{Mapping: first.Mapping}, s.commit("ada", p, b))

	p.Fingerprint = "other text"
	s.commit("ada", p, b)
	require.Equal(t, []string{"1.2", "1.2", "2"}, s.versions(b))

	b.Fingerprint = "other tree"
	s.commit("ada", p, b)
	require.Equal(t, []string{"2.1", "2.1", "2"}, s.versions(b))
}

func TestAWaitingSubmissionMayComeToConflict(t *testing.T) {
	s, p := memoryArchive{}, page()
	s.commit("ada", p)
	codes := func(level access.Level, work content.Work) (codes []int) {
		for _, problem := range Conflicts(publication.Submission{Works: []content.Work{work}, Access: level}, s) {
			codes = append(codes, problem.Code)
		}
		return codes
	}
	require.Empty(t, codes(access.Open, p))
	require.Equal(t, []int{12}, codes(access.Restricted, p))
	require.Equal(t, []int{8}, codes(access.Open, content.Work{Kind: content.Book, UUID: p.UUID}))
	s[p.UUID] = Head{Published: s[p.UUID].Published, Withdrawn: true}
	require.Equal(t, []int{8}, codes(access.Open, p))
}

func TestACorrectionKeepsACascadeAndYieldsToANewMajorVersion(t *testing.T) {
	s, p := memoryArchive{}, page()
	b := book(p)
	s.commit("ada", p, b)
	corrected := s[b.UUID].Work
	correction := publication.Submission{Works: []content.Work{corrected}, Access: access.Open, Correction: true, Corrects: []ident.Ident{s[b.UUID].Ident()}}
	require.Empty(t, Commit(correction, Index{Heads: s}, time.Now()).Versions, "it changes nothing yet")

	correction.Works[0].Metadata.Edition.DOI = "10.1000/182"
	s.commit("bo", p)
	require.Empty(t, Conflicts(correction, s))
	s[b.UUID] = Head{Published: Commit(correction, Index{Heads: s}, time.Now()).Versions[0]}
	require.Equal(t, []string{"2.1", "2.1", "2"}, s.versions(b))
	require.Len(t, Conflicts(correction, s), 1)
}

package intake_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/testkit/epubtest"
)

func TestWhatANextVersionChanges(t *testing.T) {
	for name, c := range map[string]struct {
		edit    func(*epubtest.Ordinary)
		changed []bool // the two pages, then the book
	}{
		"nothing":       {func(o *epubtest.Ordinary) { o.Spine[0].Head = `<meta name="saved" content="today"/>` }, []bool{false, false, false}},
		"text":          {func(o *epubtest.Ordinary) { o.Spine[1].Body = "<p>New</p>" }, []bool{false, true, false}},
		"an image":      {func(o *epubtest.Ordinary) { o.Files["a.png"] = epubtest.PNG(7) }, []bool{true, false, false}},
		"a file's name": {func(o *epubtest.Ordinary) { o.Spine[0].Path = "text/first.xhtml" }, []bool{false, false, false}},
		"name and text": {func(o *epubtest.Ordinary) { o.Spine[1].Path, o.Spine[1].Body = "b.xhtml", "New" }, []bool{false, true, false}},
		"a page title":  {func(o *epubtest.Ordinary) { o.Spine[0].Title = "Uno" }, []bool{true, false, true}},
		"the title":     {func(o *epubtest.Ordinary) { o.Title = "Another" }, []bool{false, false, true}},
		"the licence":   {func(o *epubtest.Ordinary) { o.Rights = "CC0" }, []bool{true, true, true}},
	} {
		archive, book := intaketest.New(), small()
		first := archive.Publish(t, book.Bytes(), intake.Options{})
		c.edit(&book)
		next := archive.Publish(t, book.Unpacked().Replace(opf, "2020-01-01", "2024-02-02").Zip(), intake.Options{Publisher: "bob"})
		require.Equal(t, first.UUIDs(), next.UUIDs(), name)
		for i, want := range c.changed {
			assert.Equal(t, want, first.Works[i].Fingerprint != next.Works[i].Fingerprint, "%s, work %d", name, i)
		}
	}
}

func TestANewPageInThePlaceOfARenamedOne(t *testing.T) {
	archive, book := intaketest.New(), small()
	first := archive.Publish(t, book.Bytes(), intake.Options{})
	book.Spine[0].Path = "text/moved.xhtml"
	archive.Publish(t, book.Bytes(), intake.Options{})
	book.Spine = append(book.Spine, epubtest.Item{Path: "text/1.xhtml", Title: "New"})
	next := archive.Publish(t, book.Bytes(), intake.Options{})
	assert.Equal(t, first.UUIDs()[:2], next.UUIDs()[:2])
	assert.NotContains(t, first.UUIDs(), next.Works[2].UUID)
}

func TestTwoUploadsAgreeBeforeEitherIsPublished(t *testing.T) {
	archive, pending := intaketest.New(), uuid.New()
	archive.Claimed[pending] = intake.Claim{MayPublish: true}
	a, err := archive.Read(t.Context(), small().Bytes(), intake.Options{Replaces: pending})
	require.NoError(t, err)
	b := archive.Publish(t, small().Bytes(), intake.Options{Replaces: pending})
	assert.Equal(t, a.UUIDs(), b.UUIDs())
	assert.EqualValues(t, 4, a.Works[0].UUID.Version())
}

func TestSomeoneElsesBook(t *testing.T) {
	archive := intaketest.New()
	theirs := intaketest.Book(archive.Publish(t, small().Bytes(), intake.Options{})).UUID
	archive.Claimed[theirs] = intake.Claim{Kind: content.Book}
	assert.Equal(t, []int{8}, codes(t, archive, small().Bytes(), intake.Options{Replaces: theirs}))
	assert.Equal(t, []int{12}, codes(t, archive, small().Bytes(), intake.Options{Replaces: uuid.New()}))
	for _, identifier := range []string{"", theirs.URN()} {
		book := small()
		book.Identifier = identifier
		s := archive.Publish(t, book.Bytes(), intake.Options{})
		assert.NotContains(t, s.UUIDs(), theirs)
		require.Len(t, s.Warnings, 1)
		assert.Contains(t, s.Warnings[0], "this is a new book")
	}
}

func TestPermissionForABookCoversThePagesThatBeganInIt(t *testing.T) {
	archive := intaketest.New()
	first := archive.Publish(t, small().Bytes(), intake.Options{})
	archive.Claimed[first.Works[0].UUID] = intake.Claim{Kind: content.Page, Access: access.Open}
	assert.Equal(t, first.UUIDs(), archive.Publish(t, small().Bytes(), intake.Options{}).UUIDs())
}

func TestANextVersionKeepsItsStanding(t *testing.T) {
	archive := intaketest.New()
	first := archive.Publish(t, small().Bytes(), intake.Options{Access: access.Restricted})
	assert.Equal(t, access.Restricted, archive.Publish(t, small().Bytes(), intake.Options{}).Access)
	assert.Equal(t, []int{12}, codes(t, archive, small().Bytes(), intake.Options{Access: access.Open}))
	archive.Claimed[first.Works[1].UUID] = intake.Claim{MayPublish: true, Withdrawn: true, Kind: content.Page}
	assert.Equal(t, []int{8}, codes(t, archive, small().Bytes(), intake.Options{}))
}

package draft_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/draft"
)

func page(title string) content.Node {
	return content.Node{Kind: content.Page, UUID: uuid.UUID{title[0]}, Title: title}
}

func book() []content.Node {
	return []content.Node{page("a"), {Kind: content.Chapter, Title: "C", Contents: []content.Node{page("b"), page("c")}}, page("d")}
}

func outline(nodes []content.Node) string {
	var parts []string
	for _, n := range nodes {
		if parts = append(parts, n.Title); n.Kind == content.Chapter {
			parts[len(parts)-1] += "(" + outline(n.Contents) + ")"
		}
	}
	return strings.Join(parts, " ")
}

func TestADestinationIsAPlaceBeforeTheMove(t *testing.T) {
	for move, want := range map[[2]draft.Place]string{
		{"1", "3"}: "C(b c) a d", {"1", "2.3"}: "C(b c a) d", {"3", "2.1"}: "a C(d b c)", {"2.1", "3"}: "a C(c) b d",
		{"2", ""}: "a d C(b c)", {"1", "1"}: "a C(b c) d", {"2.2", "2.1"}: "a C(c b) d",
		{"2", "2.1"}: "into itself", {"1", "3.1"}: "is a page", {"4", "1"}: "no place", {"1", "2.4"}: "no place", {"x", "1"}: "no place",
	} {
		base := book()
		d := draft.Draft{Contents: base, Base: base}
		if err := d.Move(move[0], move[1]); err != nil {
			assert.ErrorContains(t, err, want, move)
		} else {
			assert.Equal(t, want, outline(d.Contents), move)
		}
		assert.Equal(t, book(), d.Base, "the base is not changed with the contents")
	}
}

func TestWhatIsRemovedCanBePutBackOnce(t *testing.T) {
	d := draft.Draft{Contents: book(), Base: book()}
	require.NoError(t, d.Remove("2"))
	require.NoError(t, d.Insert("1", page("b")))
	require.ErrorContains(t, d.Insert("", page("b")), "already")
	require.NoError(t, d.Restore("1", ""))
	assert.Equal(t, "b a d C(c)", outline(d.Contents))
	assert.Empty(t, d.Removed)
}

func TestCatchingUpOverwritesNeitherSide(t *testing.T) {
	mine, theirs := book()[1:], book()[:2]
	untouched := draft.Draft{Contents: book(), Base: book()}
	assert.True(t, untouched.CatchUp(theirs))
	assert.Equal(t, theirs, untouched.Contents)

	changed := draft.Draft{Contents: mine, Base: book()}
	assert.True(t, changed.CatchUp(book()))
	assert.False(t, changed.CatchUp(theirs))
	assert.Equal(t, mine, changed.Contents)

	changed.MarkSent(draft.Draft{Contents: theirs})
	assert.True(t, changed.CatchUp(theirs), "what the draft sent itself is nobody else's change")
	assert.Equal(t, mine, changed.Contents)
}

package content

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
)

// tree reads "A:abc d" as a chapter A with three pages, then a page d.
func tree(outline string) (nodes []Node) {
	node := func(kind Kind, name string) Node {
		return Node{Kind: kind, UUID: uuid.NewSHA1(uuid.Nil, []byte(name)), Title: name}
	}
	for part := range strings.FieldsSeq(outline) {
		if title, pages, isChapter := strings.Cut(part, ":"); isChapter {
			chapter := node(Chapter, title)
			chapter.Contents = tree(pages)
			nodes = append(nodes, chapter)
			continue
		}
		for _, name := range part {
			nodes = append(nodes, node(Page, string(name)))
		}
	}
	return nodes
}

func TestCompareFindsTheFewestMoves(t *testing.T) {
	for change, want := range map[string]string{
		"abcde > xabcde":        "",
		"abcde > bcdea":         "a",
		"abcde > eabd":          "e",
		"A:ab B:cd > A:a B:bcd": "b",
		"A:ab B:cd > Z:ab B:cd": "",
		"A:a B:bcd > B:bcd A:a": "a",
		"A:ab > A:a b":          "b",
		" > ab":                 "",
	} {
		before, after, _ := strings.Cut(change, ">")
		moved := ""
		for _, shift := range Compare(tree(before), tree(after)).Moved {
			moved += shift.After.Title
		}
		require.Equal(t, want, moved, change)
	}
}

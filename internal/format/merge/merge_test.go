package merge_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/merge"
	"pressmark/internal/format/xmltree"
)

func merged(t *testing.T, base, mine, theirs string, choices ...merge.Side) (string, []merge.Conflict) {
	var bodies []*xmltree.Node
	for _, text := range []string{base, mine, theirs} {
		body, err := xmltree.ParseFragment(text)
		require.NoError(t, err)
		bodies = append(bodies, body)
	}
	return merge.Bodies(bodies[0], bodies[1], bodies[2], choices)
}

func TestChangesToOtherBlocksFitTogether(t *testing.T) {
	for name, c := range map[string]struct{ base, mine, theirs, want string }{
		"neighbours":      {"<p>a</p>\n<p>b</p>", "<p>A</p>\n<p>b</p>", "<p>a</p>\n<p>B</p>", "<p>A</p>\n<p>B</p>"},
		"the same change": {"<p>a</p>", "<p>A</p><p>new</p>", "<p>A</p><p>new</p>", "<p>A</p><p>new</p>"},
		"both add":        {"<p>a</p>", "<p>a</p><p>mine</p>", "<p>a</p><p>theirs</p>", "<p>a</p><p>theirs</p><p>mine</p>"},
		"cells": {
			"<table><tr><td>1</td><td>2</td></tr></table>", "<table><tr><td>one</td><td>2</td></tr></table>",
			`<table class="x"><tr><td>1</td><td>two</td></tr></table>`, `<table class="x"><tr><td>one</td><td>two</td></tr></table>`,
		},
		"text between blocks": {"a <em>b</em><p>c</p> d", "A <em>b</em><p>c</p> d", "a <em>b</em><p>c</p> D", "A <em>b</em><p>c</p> D"},
		"an insertion before a changed one": {
			"<p>the sea is wide</p><p>the moon is far</p>", "<p>Hello</p><p>the sea is deep</p><p>the moon is far</p>",
			"<p>the sea is wide</p><p>the moon is near</p>", "<p>Hello</p><p>the sea is deep</p><p>the moon is near</p>",
		},
		"a removal": {"<p>a</p><p>b</p>", "<p>b</p>", "<p>a</p><p>B</p>", "<p>B</p>"},
	} {
		got, conflicts := merged(t, c.base, c.mine, c.theirs)
		assert.Equal(t, c.want, got, name)
		assert.Empty(t, conflicts, name)
	}
}

func TestChangesToOneParagraphConflict(t *testing.T) {
	const base, mine = `<div><p>one <b>two</b></p><p>the sea is wide</p><p>the moon is far</p></div>`, `<div><p>ONE <b>two</b></p><p>the moon is near</p></div>`
	const theirs = `<div><p>one <b>TWO</b></p><p>the sea is deep</p><p>the moon is far</p></div>`
	got, conflicts := merged(t, base, mine, theirs, merge.Mine, merge.Theirs)
	assert.Equal(t, []merge.Conflict{{Mine: "<p>ONE <b>two</b></p>", Theirs: "<p>one <b>TWO</b></p>"}, {Theirs: "<p>the sea is deep</p>"}}, conflicts)
	assert.Equal(t, `<div><p>ONE <b>two</b></p><p>the sea is deep</p><p>the moon is near</p></div>`, got)
}

func TestASideThatChangedNothingGivesTheOther(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var page func(depth int) string
	page = func(depth int) string {
		var text strings.Builder
		for range random.IntN(6) {
			if depth > 0 && random.IntN(3) == 0 {
				text.WriteString("<div>" + page(depth-1) + "</div>")
			} else {
				fmt.Fprintf(&text, "<p>word %d</p>", random.IntN(5))
			}
		}
		return text.String()
	}
	for range 300 {
		base, other := page(2), page(2)
		for _, sides := range [][2]string{{base, other}, {other, base}} {
			got, conflicts := merged(t, base, sides[0], sides[1])
			require.Equal(t, other, got, base)
			require.Empty(t, conflicts)
		}
	}
}

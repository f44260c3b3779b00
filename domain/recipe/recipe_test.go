package recipe_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/recipe"
)

func given(history ...event.Event) (current recipe.Registered) {
	for _, e := range history {
		current = recipe.Evolve(current, e)
	}
	return current
}

func TestReplace(t *testing.T) {
	first, second := recipe.Registered{Name: "plain", Source: "first"}, recipe.Registered{Name: "plain", Source: "second"}
	assert.Equal(t, []event.Event{first}, given().Replace(first), "a new recipe is registered")
	assert.Empty(t, given(first).Replace(first), "a retry changes nothing")
	assert.Equal(t, []event.Event{first}, given(first, second).Replace(first), "an earlier recipe can come back")
}

func TestCheckName(t *testing.T) {
	for name, valid := range map[string]bool{"textbook": true, "Física 2.0_a-b": true, "": false, ".hidden": false, "a/b": false, strings.Repeat("a", 101): false} {
		assert.Equal(t, valid, recipe.CheckName(name) == nil, name)
	}
}

func TestABooksOwnRecipeIsNamedForItsStyleOrElseRuleset(t *testing.T) {
	book := content.Work{Resources: []content.Resource{{Filename: ""}, {Filename: "ruleset.css"}, {Filename: "plain"}}}
	for style, want := range map[string]string{"plain": "plain", "other": "ruleset.css", "": "ruleset.css"} {
		book.Metadata.PrintStyle = style
		file, _ := recipe.OwnFile(book)
		assert.Equal(t, want, file.Filename, style)
	}
	_, found := recipe.OwnFile(content.Work{})
	assert.False(t, found)
}

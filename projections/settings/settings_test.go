package settings_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/recipe"
	"pressmark/domain/recipe/builtin"
	"pressmark/domain/site"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	pt "pressmark/projections/internal/projectiontest"
	"pressmark/projections/settings"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func given(t *testing.T) (*pt.Fixture, settings.Reader) {
	f := pt.New(t, func(blob.Store) projector.Model { return settings.Model() })
	return f, settings.Reader{DB: f.DB, Blobs: f.Blobs}
}

func TestARegisteredRecipeReplacesTheOneBefore(t *testing.T) {
	f, r := given(t)
	source := func(name string) string {
		text, found, err := r.Recipe(t.Context(), name)
		require.NoError(t, err)
		require.Equal(t, len(text) > 0, found)
		return string(text)
	}
	builtIn := builtin.Names()[0]
	require.NotEmpty(t, source(builtIn))
	require.Empty(t, source("mine"))

	f.Given("recipes", recipe.Registered{Name: "mine", Source: f.Put("first")}, recipe.Registered{Name: "mine", Source: f.Put("second")},
		recipe.Registered{Name: builtIn, Source: f.Put("own")})
	require.Equal(t, "second", source("mine"))
	require.Equal(t, "own", source(builtIn))
	require.Len(t, pt.Must(r.RecipeVersions(t.Context(), "mine")), 2)
	require.Equal(t, "first", string(pt.Must(r.EarlierRecipe(t.Context(), "mine", "1"))))
	original, _ := builtin.Recipe(builtIn)
	require.Equal(t, original, pt.Must(r.EarlierRecipe(t.Context(), builtIn, "0")))
	_, err := r.EarlierRecipe(t.Context(), "mine", "0")
	require.ErrorContains(t, err, "has no version 0")
	require.ElementsMatch(t, append(builtin.Names(), "mine"), pt.Must(r.Recipes(t.Context())))
}

func TestAListIsReplacedWhole(t *testing.T) {
	f, r := given(t)
	require.Nil(t, pt.Must(r.Featured(t.Context())))

	books, messages := []site.Feature{{Book: uuid.UUID{1}, Type: "featured"}}, []site.Message{{Name: "closed", Ends: pt.Noon}}
	f.Given("site", site.BooksFeatured{Books: books}, site.MessagesPosted{Messages: messages})
	require.Equal(t, books, pt.Must(r.Featured(t.Context())))

	f.Given("site", site.BooksFeatured{})
	require.Equal(t, []site.Feature{}, pt.Must(r.Featured(t.Context())), "an emptied list is not an unset one")
	require.Equal(t, messages, pt.Must(r.Messages(t.Context())))
}

package collate_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/internal/testkit/corpus"
)

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func statistics(t testing.TB, name string) *fixture {
	return publish(t, read(t, corpus.Path(t, "baking", "books", name)))
}

// requireLiveLinks follows every link between the baked pages.
func (f *fixture) requireLiveLinks(baked content.Bake) {
	targets, links := map[string]bool{}, map[string]bool{}
	for _, page := range baked.Pages {
		address := "/contents/" + page.Ident.UUID.String()
		targets[address] = true
		for n := range f.document(page).Descendants() {
			if id := n.Attr("id"); id != "" {
				assert.False(f.t, targets[address+"#"+id], "%s has the id %s twice", page.Title, id)
				targets[address+"#"+id] = true
			}
			if href := n.Attr("href"); strings.HasPrefix(href, "#") {
				links[address+href] = true
			} else if strings.HasPrefix(href, "/contents/") {
				links[href] = true
			}
		}
	}
	require.NotEmpty(f.t, links)
	for link := range links {
		require.True(f.t, targets[link], "%s leads nowhere", link)
	}
}

func TestStatisticsWithItsOwnRecipe(t *testing.T) {
	f := statistics(t, "statistics.epub")
	baked := f.bake(string(read(t, corpus.Recipe(t, "statistics.css"))))
	composites := 0
	for _, page := range baked.Pages {
		if page.Composite {
			composites++
		}
	}
	require.Equal(t, 98, composites)
	require.Len(t, baked.Pages, 102+98)
	index := baked.Contents[len(baked.Contents)-1]
	require.Equal(t, "835ad3a9-66fe-5dd5-a5a2-6dbba4f340e2@1.1", index.Ident().String())
	require.Equal(t, `<span class="os-text">Index</span>`, index.Title)
	require.Equal(t, 178, strings.Count(f.markupOf(baked.Pages[len(baked.Pages)-1]), `class="os-index-item"`))
	f.requireLiveLinks(baked)
}

func TestEveryProductionRecipeSplits(t *testing.T) {
	f := statistics(t, "statistics-ch1-2.epub")
	paths, err := filepath.Glob(corpus.Recipe(t, "[^_]*.css"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		baked, _, err := f.try(string(read(t, path)))
		if assert.NoError(t, err, path) {
			assert.GreaterOrEqual(t, len(baked.Pages), len(f.pages), path)
		}
	}
}

// BenchmarkStatistics times assembly, baking and splitting, with blobs in memory.
func BenchmarkStatistics(b *testing.B) {
	f, source := statistics(b, "statistics.epub"), string(read(b, corpus.Recipe(b, "statistics.css")))
	for b.Loop() {
		f.bake(source)
	}
}
